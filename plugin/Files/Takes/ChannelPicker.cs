using System.Globalization;

namespace ArrayVoice.Files;

/// <summary>Chooses which of a take's tracks are the microphones. Results count from 0.</summary>
public static class ChannelPicker
{
    /// <summary>Every track but the recorder's mixes, unless fewer than two would remain.</summary>
    public static int[] WithoutMixes(IReadOnlyList<Track> tracks)
    {
        int[] all = [.. Enumerable.Range(0, tracks.Count)], microphones = [.. all.Where(track => !tracks[track].IsMix)];
        return microphones.Length >= 2 ? microphones : all;
    }

    /// <summary>Reads a list such as "2,3,6-8" or "Boom,Lav 1". Numbers count from 1, and win over a track's name.</summary>
    public static int[] Pick(string list, IReadOnlyList<Track> tracks, string takeName)
    {
        int[] picked = [.. list.Split(',', StringSplitOptions.TrimEntries).SelectMany(item => Resolve(item, tracks, takeName))];
        return picked.CountBy(track => track).FirstOrDefault(entry => entry.Value > 1) is { Value: > 1 } twice
            ? throw new FileException(takeName, $"channel {twice.Key + 1} is picked twice", "Name each channel once in --channels")
            : picked;
    }

    private static IEnumerable<int> Resolve(string item, IReadOnlyList<Track> tracks, string takeName)
    {
        int?[] ends = [.. item.Split('-', StringSplitOptions.TrimEntries)
            .Select(text => int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out int number) ? number : (int?)null)];
        if (ends is [int first, ..] and [.., int last] and { Length: <= 2 })
        {
            return Math.Min(first, last) >= 1 && Math.Max(first, last) <= tracks.Count
                ? Enumerable.Range(0, Math.Abs(last - first) + 1).Select(step => first - 1 + step * Math.Sign(last - first))
                : throw new FileException(takeName, $"it has no channel {item}", $"Give --channels numbers from 1 to {tracks.Count}");
        }

        int[] named = [.. Enumerable.Range(0, tracks.Count)
            .Where(track => item.Length > 0 && item.Equals(tracks[track].Name, StringComparison.OrdinalIgnoreCase))];
        string names = string.Join(", ", tracks.Select(track => track.Name).Where(name => name.Length > 0));
        string orNames = names.Length > 0 ? $", or names among: {names}" : "";
        return named.Length switch
        {
            1 => named,
            0 => throw new FileException(
                takeName, $"it has no track named \"{item}\"", $"Give --channels numbers from 1 to {tracks.Count}{orNames}"),
            _ => throw new FileException(
                takeName, $"channels {string.Join(" and ", named.Select(track => track + 1))} are both named \"{item}\"",
                "Pick them by number"),
        };
    }
}

using System.Globalization;

namespace ArrayVoice.Editor;

/// <summary>Channel and microphone numbers as people write them: "1, 3, 5-8".</summary>
internal static class NumberList
{
    /// <summary>The numbers from 1 to 16, so that drawing them allocates nothing.</summary>
    public static string[] Labels { get; } = [.. Enumerable.Range(1, FrameLayout.MaximumMicrophones).Select(number => $"{number}")];

    public static string Format(IEnumerable<int> numbers)
    {
        int[] all = [.. numbers];
        List<string> parts = [];
        for (int first = 0, last; first < all.Length; first = last + 1)
        {
            last = first;
            while (last + 1 < all.Length && all[last + 1] == all[last] + 1)
            {
                last++;
            }

            parts.Add(last == first ? $"{all[first]}" : $"{all[first]}{(last == first + 1 ? ", " : "-")}{all[last]}");
        }

        return string.Join(", ", parts);
    }

    /// <summary>Null for anything else.</summary>
    public static List<int>? Parse(string text)
    {
        List<int> numbers = [];
        string ranges = string.Join('-', text.Split(['-', '–'], StringSplitOptions.TrimEntries));
        foreach (string part in ranges.Split([',', ';', ' '], StringSplitOptions.RemoveEmptyEntries))
        {
            string[] ends = part.Split('-');
            if (ends.Length > 2 || !TryParse(ends[0], out ushort first) || !TryParse(ends[^1], out ushort last))
            {
                return null;
            }

            numbers.AddRange(Enumerable.Range(0, Math.Abs(last - first) + 1).Select(step => first + step * Math.Sign(last - first)));
        }

        return numbers;
    }

    private static bool TryParse(string text, out ushort number) =>
        ushort.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out number);
}

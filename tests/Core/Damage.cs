namespace ArrayVoice.Tests.Core;

/// <summary>What can go wrong with one microphone.</summary>
public enum Damage
{
    Silence,
    Hiss,
    LoudHiss,
    Hum,
    Copy,
    Clip,
    Overdrive,
    Flip,
    Pad,
}

internal static class Damaging
{
    public static Take Damaged(this Take whole, int microphone, Damage damage, Range during)
    {
        Take take = whole.Copy();
        float[] samples = take.Channels[microphone], hiss = Signals.Noise(take.Length, 9, 1);
        float rms = (float)Math.Pow(10, Signals.LevelDb(samples) / 20);
        (int start, int length) = during.GetOffsetAndLength(take.Length);
        for (int n = start; n < start + length; n++)
        {
            double mains = Math.Tau * 50 * n / take.Rate;
            samples[n] = damage switch
            {
                Damage.Silence => 0,
                Damage.Hiss => 0.003f * rms * hiss[n],
                Damage.LoudHiss => rms * hiss[n],
                Damage.Hum => rms * (float)(Math.Sin(mains) + 0.3 * Math.Sin(3 * mains) + 0.003 * hiss[n]),
                Damage.Copy => take.Channels[microphone + 1][n],
                Damage.Clip => Math.Clamp(samples[n], -rms / 2, rms / 2),
                Damage.Overdrive => Math.Clamp(samples[n] * 2 / rms, -1, 1),
                Damage.Flip => -samples[n],
                _ => 0.05f * samples[n],
            };
        }

        return take;
    }
}

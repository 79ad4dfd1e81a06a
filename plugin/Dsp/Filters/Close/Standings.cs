namespace ArrayVoice.Dsp;

/// <summary>
/// The <see cref="Heights"/> as the <see cref="Claims"/> amend them. A gate, a compressor or a hiss falsifies a floor, and so puts a
/// microphone with only bleed above the talker's own. Where the floors are the room's, the two agree and little changes.
/// </summary>
internal sealed class Standings(Frame frame, Heights heights, Claims claims)
{
    // A microphone that has its own talker stands at least so high, and one that has not at least so far below it.
    private const float OwnerDb = 18, BleedDb = 10;

    // Each amendment begins at a strength, or a lead in strength, and is whole at so much more.
    private const float LeastStrength = 0.4f, LeastLead = 0.2f, Ramp = 0.4f;

    private readonly float[] standingsDb = new float[frame.Capacity];

    /// <summary>The microphone with the greatest <see cref="Db"/>.</summary>
    public int Highest { get; private set; }

    public float Db(int microphone) => standingsDb[microphone];

    /// <summary>The highest of some microphones; −1 if there are none.</summary>
    public int HighestOf(uint set) => MicrophoneSet.Greatest(set, standingsDb);

    /// <summary>Call whenever the heights have changed.</summary>
    /// <param name="heeded">The microphones whose claims count.</param>
    public void Follow(uint heeded)
    {
        int owner = 0;
        float strongest = 0;
        for (int m = 0; m < frame.Microphones; m++)
        {
            float strength = MicrophoneSet.Has(heeded, m) ? claims.Strength(m) : 0;
            standingsDb[m] = MathF.Max(heights.HeightDb(m), OwnerDb * Share(strength - LeastStrength));
            (owner, strongest) = strength > strongest ? (m, strength) : (owner, strongest);
        }

        float mostDb = MathF.Max(standingsDb[owner] - BleedDb, 0);
        for (int m = 0; m < frame.Microphones; m++)
        {
            standingsDb[m] -= Share(strongest - claims.Strength(m) - LeastLead) * MathF.Max(standingsDb[m] - mostDb, 0);
        }

        Highest = Math.Max(HighestOf(frame.ActiveMask), 0);
    }

    private static float Share(float beyond) => Math.Clamp(beyond / Ramp, 0, 1);
}

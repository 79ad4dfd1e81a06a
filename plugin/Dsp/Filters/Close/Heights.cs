namespace ArrayVoice.Dsp;

/// <summary>
/// How far each microphone stands above its own floor. Noise and reverberation are the same all over a room, so the floors
/// differ only by the channels' gains, and the highest microphone is the nearest to the talker whatever those are.
/// </summary>
internal sealed unsafe class Heights : IPairMemory
{
    public const int Bands = 8, PatternHops = 168;

    /// <summary>The height from which a microphone has a sound to judge.</summary>
    public const float SoundingDb = 8;

    private const float LevelRatePerHop = 0.5f;

    private readonly int[] edgesBins = [0, 16, 32, 48, 64, 96, 128, 192, 256];
    private readonly Frame frame;
    private readonly InputHistory input;
    private readonly Floors floors;
    private readonly Rests rests;
    private readonly float[] powers, levelsDb, heightsDb;
    private readonly float* patterns;
    private int newest;

    public Heights(Frame frame, InputHistory input, Arena arena)
    {
        (this.frame, this.input, floors) = (frame, input, new(frame));
        rests = new(frame, floors);
        (powers, levelsDb, heightsDb) = (new float[frame.Capacity * Bands], new float[frame.Capacity * Bands], new float[frame.Capacity]);
        patterns = arena.Allocate<float>(frame.Capacity * PatternHops * Bands);
    }

    /// <summary>Whether the newest frame has shown, by its <see cref="Rests"/>, that it is of another take.</summary>
    public bool IsOtherTake { get; private set; }

    /// <inheritdoc cref="Floors.CutOff"/>
    public uint CutOff => floors.CutOff;

    /// <inheritdoc cref="HeardFaults.Spoiled"/>
    public uint Spoiled { get; private set; }

    /// <summary>The microphone with the greatest <see cref="HeightDb"/>.</summary>
    public int Highest { get; private set; }

    /// <summary>The mean over the bands, each counted as far as any microphone has sound in it.</summary>
    public float HeightDb(int microphone) => heightsDb[microphone];

    /// <summary>The mean over the bands: it stands for the channel's gain.</summary>
    public float FloorDb(int microphone) => floors.Db(microphone);

    /// <summary>The mean power of a band's bins, lightly smoothed.</summary>
    public float Power(int microphone, int band) => powers[microphone * Bands + band];

    /// <summary>The bands' heights in dB as two vectors, up to <see cref="PatternHops"/> ago.</summary>
    public Vector4* Pattern(int microphone, int ageHops) =>
        (Vector4*)(patterns + (microphone * PatternHops + newest - ageHops + (newest < ageHops ? PatternHops : 0)) * Bands);

    public int FirstGroup(int band) => edgesBins[band] / Wide.Lanes;

    /// <summary>The highest of some microphones; −1 if there are none.</summary>
    public int HighestOf(uint set) => MicrophoneSet.Greatest(set, heightsDb);

    public void Restart()
    {
        floors.Restart();
        rests.Restart();
        Array.Clear(powers);
        Array.Clear(heightsDb);
        Arena.Clear(patterns, frame.Capacity * PatternHops * Bands);
        (Spoiled, Highest) = (0, 0);
    }

    /// <summary>Takes the newest frame.</summary>
    /// <param name="spoiled">The channels in which it is known to be spoiled.</param>
    /// <param name="talking">Those whose talker is in mid-phrase.</param>
    /// <param name="isPause">Whether it is known to hold no speech.</param>
    public void Follow(uint spoiled, uint talking, bool isPause)
    {
        uint silent = 0;
        for (int m = 0; m < frame.Microphones; m++)
        {
            silent |= input.PeaksInFrame(m, 0).Least == 0 ? 1u << m : 0;
            Measure(m);
        }

        IsOtherTake = rests.Follow(levelsDb, (1u << frame.Microphones) - 1 & ~silent, isPause);
        floors.Follow(levelsDb, silent, spoiled, listening: talking != 0 ? ~talking : 0, Highest);
        (newest, Spoiled) = ((newest + 1) % PatternHops, spoiled);
        for (int i = 0; i < frame.Microphones * Bands; i++)
        {
            ((float*)Pattern(i / Bands, 0))[i % Bands] = BandHeightDb(i / Bands, i % Bands);
        }

        Weigh();
    }

    /// <summary>Measures a microphone again, after something has stood in for it.</summary>
    public void Revise(int microphone)
    {
        Measure(microphone);
        Weigh();
    }

    public void Transfer(ref ModelCursor cursor, int talker, int microphone) => floors.Transfer(ref cursor, talker, microphone);

    private float BandHeightDb(int microphone, int band) =>
        floors.IsKnown(microphone) ? MathF.Max(levelsDb[microphone * Bands + band] - floors.Db(microphone, band), 0) : 0;

    private void Measure(int microphone)
    {
        for (int band = 0, i = microphone * Bands; band < Bands; band++, i++)
        {
            WideFloat sum = WideFloat.Zero;
            for (int group = FirstGroup(band), end = FirstGroup(band + 1); group < end; group++)
            {
                sum += frame.Bins(group)[microphone].Power;
            }

            powers[i] = float.Lerp(powers[i], Vector.Sum(sum) / (edgesBins[band + 1] - edgesBins[band]) + Wide.Tiny, LevelRatePerHop);
            levelsDb[i] = 10 * MathF.Log10(powers[i]);
        }
    }

    private void Weigh()
    {
        Span<float> weights = stackalloc float[Bands];
        float total = Wide.Tiny;
        for (int band = 0; band < Bands; band++)
        {
            float mostDb = 0;
            foreach (int m in new MicrophoneSet(frame.ActiveMask))
            {
                mostDb = MathF.Max(mostDb, BandHeightDb(m, band));
            }

            total += weights[band] = mostDb * mostDb;
        }

        for (int m = 0; m < frame.Microphones; m++)
        {
            float sumDb = 0;
            for (int band = 0; band < Bands; band++)
            {
                sumDb += weights[band] * BandHeightDb(m, band);
            }

            heightsDb[m] = sumDb / total;
        }

        Highest = Math.Max(HighestOf(frame.ActiveMask), 0);
    }
}

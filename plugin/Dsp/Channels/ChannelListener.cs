using static ArrayVoice.Dsp.Wide;

namespace ArrayVoice.Dsp;

/// <summary>The network's listener on one channel as it came in. Its figures are for the frame of the update before the last.</summary>
internal sealed unsafe class ChannelListener(Frame frame, int microphone, Arena arena)
{
    // Heights are those from 250 Hz to 2 kHz, above the gaps between words.
    private const int FirstBin = 8, EndBin = 64;
    private const float FloorRiseDbPerUpdate = 0.1f, FloorFallRate = 0.3f, PeakFallDbPerUpdate = 2;

    // The mean share starts as if so many updates had had this one, and remembers about two seconds of sound.
    private const float FirstUsualSpeech = 0.45f, SoundDb = 6;
    private const int FirstSoundUpdates = 10, MostSoundUpdates = 120;

    private readonly RecurrentStack listener = new(frame.Engine.Model.Listener, arena);
    private readonly WideFloat* longTermLog2 = arena.Allocate<WideFloat>(Vectors);
    private long updates;
    private int soundUpdates;
    private float floorDb, newestHeightDb;
    private bool wasListening;

    /// <summary>Speech's share, from 0 to 1.</summary>
    public float Speech { get; private set; }

    /// <summary>Its mean while the channel stands above its floor: over 0.5 for most talkers, and about 0.4 for music.</summary>
    public float UsualSpeech { get; private set; }

    public float HeightDb { get; private set; }

    /// <summary>The height around that frame, for a comparison with a channel that may be a little out of step.</summary>
    public float PeakHeightDb { get; private set; }

    private static int Vectors => Positions.Count / Lanes;

    public void Restart()
    {
        (updates, wasListening, newestHeightDb, PeakHeightDb) = (0, false, 0, 0);
        (UsualSpeech, soundUpdates) = (FirstUsualSpeech, FirstSoundUpdates);
    }

    /// <summary>Call in every second hop.</summary>
    /// <param name="listens">False only keeps the levels up, which costs a tenth as much.</param>
    public void Follow(bool listens)
    {
        WideFloat* bins = stackalloc WideFloat[Positions.Groups], newestLog2 = stackalloc WideFloat[Vectors];
        for (int group = 0; group < Positions.Groups; group++)
        {
            bins[group] = FastMath.Log2(frame.Bins(group)[microphone].Power + Of(Tiny));
        }

        Positions.Pool(bins, newestLog2);
        float rate = MathF.Max(1f / ++updates, NetworkModel.FramesPerStep * frame.Layout.HopSeconds / PathEvidence.LongTermSeconds);
        for (int i = 0; i < Vectors; i++)
        {
            longTermLog2[i] = updates == 1 ? newestLog2[i] : Approach(longTermLog2[i], newestLog2[i], Of(rate));
        }

        FollowHeight(bins);
        if (listens)
        {
            Listen(newestLog2);
        }

        wasListening = listens;
    }

    private void FollowHeight(WideFloat* binsLog2)
    {
        WideFloat sum = WideFloat.Zero;
        for (int group = FirstBin / Lanes; group < EndBin / Lanes; group++)
        {
            sum += binsLog2[group];
        }

        float levelDb = Vector.Sum(sum) * (FastMath.DecibelsPerOctave / (EndBin - FirstBin));
        floorDb = updates == 1 ? levelDb : floorDb + FloorFallRate * MathF.Min(levelDb - floorDb, 0) + FloorRiseDbPerUpdate;
        (HeightDb, newestHeightDb) = (newestHeightDb, levelDb - floorDb);
        PeakHeightDb = MathF.Max(newestHeightDb, PeakHeightDb - PeakFallDbPerUpdate);
    }

    // Its input is that of Feature.Alone and Feature.AloneShape, and its second verdict is on the frame of the last update.
    private void Listen(WideFloat* newestLog2)
    {
        if (!wasListening)
        {
            listener.Restart();
        }

        WideFloat meanLog2 = Of(Positions.MeanOverBins(longTermLog2));
        WideFloat* input = (WideFloat*)listener.Input;
        for (int i = 0; i < Vectors; i++)
        {
            input[i] = FeatureWriter.Units(newestLog2[i] - longTermLog2[i]);
            input[Vectors + i] = FeatureWriter.Shape(longTermLog2[i], meanLog2);
        }

        listener.Run();
        Speech = FastMath.Sigmoid(Of(listener.Output[1]))[0];
        if (HeightDb > SoundDb)
        {
            soundUpdates = Math.Min(soundUpdates + 1, MostSoundUpdates);
            UsualSpeech += (Speech - UsualSpeech) / soundUpdates;
        }
    }
}

namespace ArrayVoice.Dsp;

/// <summary>How loud each microphone is, and how much its level moves. A microphone's own noise or hum hardly moves.</summary>
internal sealed unsafe class LevelStatistics(Frame frame)
{
    internal const float SpeechFromHz = 400, SpeechToHz = 3000;

    // One bang must not outweigh many steady frames.
    internal const float LargestStepDb = 6;
    internal const float WakingDb = 10;
    private const float UnvaryingDb = 0.2f;

    // The whole band over that of speech: 0.8 dB for white noise, 4 dB for pink.
    private const float WhiteTiltDb = 1.7f, HumTiltDb = 12;

    private readonly int speechGroup = frame.Layout.BinsUpTo(SpeechFromHz) / Wide.Lanes;
    private readonly int endGroup = frame.Layout.BinsUpTo(SpeechToHz) / Wide.Lanes;
    private readonly (Band Whole, Band Speech)[] bands = new (Band, Band)[frame.Capacity];

    /// <summary>The mean level in the band of speech.</summary>
    public float LevelDb(int microphone) => bands[microphone].Speech.MeanDb;

    /// <summary>The newest frame's level, from the lowest bin to the top of that band.</summary>
    public float NewestDb(int microphone) => bands[microphone].Whole.NewestDb;

    /// <summary>The mean step in level over two frames: under 1 dB for hiss or hum, over 2 dB for speech.</summary>
    public float MovementDb(int microphone) => MathF.Min(bands[microphone].Whole.MovementDb, bands[microphone].Speech.MovementDb);

    /// <summary>Whether the level stands still, as that of no sound in a room does.</summary>
    public bool IsUnvarying(int microphone) => MovementDb(microphone) < UnvaryingDb;

    /// <summary>Whether nearly all of the spectrum lies below 500 Hz.</summary>
    public bool IsHum(int microphone) => bands[microphone].Whole.MeanDb - LevelDb(microphone) > HumTiltDb;

    /// <summary>Whether it does so, or is flat. A room's noise lies between the two.</summary>
    public bool IsHissOrHum(int microphone) => IsHum(microphone) || bands[microphone].Whole.MeanDb - LevelDb(microphone) < WhiteTiltDb;

    /// <summary>Whether the newest frame is far louder than those before it.</summary>
    public bool HasWoken(int microphone) => bands[microphone].Whole.NewestDb > bands[microphone].Whole.MeanDb + WakingDb;

    /// <param name="rate">The newest frame's share in the averages; 1 starts them afresh.</param>
    /// <param name="sounding">The microphones that are not digitally silent. The others start afresh when they return.</param>
    public void Update(float rate, uint sounding)
    {
        int microphones = frame.Microphones;
        for (int m = 0; m < microphones; m++)
        {
            float low = Power(frame.Bins(0) + m, speechGroup, microphones);
            float speech = Power(frame.Bins(speechGroup) + m, endGroup - speechGroup, microphones);
            bands[m].Whole.Add(low + speech, rate, !MicrophoneSet.Has(sounding, m));
            bands[m].Speech.Add(speech, rate, !MicrophoneSet.Has(sounding, m));
        }
    }

    private static float Power(WideComplex* bin, int groups, nint stride)
    {
        WideFloat sum = WideFloat.Zero;
        for (; groups > 0; groups--, bin += stride)
        {
            sum += bin->Power;
        }

        return Vector.Sum(sum);
    }

    private struct Band
    {
        public float NewestDb;
        public float MeanDb;
        public float MovementDb;
        private float previousDb;
        private bool wasSilent;

        public void Add(float power, float rate, bool isSilent)
        {
            float levelDb = 10 * MathF.Log10(power + Wide.Tiny);
            if (rate == 1 || wasSilent)
            {
                MeanDb = previousDb = NewestDb = levelDb;
                MovementDb = 0;
            }

            MovementDb += rate * (MathF.Min(MathF.Abs(levelDb - previousDb), LargestStepDb) - MovementDb);
            MeanDb += rate * (levelDb - MeanDb);
            (previousDb, NewestDb, wasSilent) = (NewestDb, levelDb, isSilent);
        }
    }
}

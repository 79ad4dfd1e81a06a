using System.Runtime.CompilerServices;
using static ArrayVoice.Dsp.Wide;

namespace ArrayVoice.Dsp;

/// <summary>The running levels of one group of bins. Only wide floats, so that a held model can store it as it is.</summary>
internal struct BinLevels
{
    /// <summary>A time constant of 12 ms.</summary>
    public const float QuickRatePerHop = 0.49f;

    private const float SteadyRatePerHop = 0.148f, BlockedInNoise = 0.35f, PeakKeptPerHop = 0.964f;

    public NoiseFloor BeamFloor;
    public NoiseFloor MicrophoneFloor;

    /// <summary>The mean logarithm of the microphones' power.</summary>
    public WideFloat LongTermLog2;

    /// <summary>The same for the beam, while someone speaks.</summary>
    public WideFloat TalkerLog2;

    /// <summary>The powers of <see cref="BinStatistics"/>, lightly smoothed.</summary>
    public WideFloat Beam, Blocked, Microphones;

    /// <summary>The microphones' recent peak; it falls by 20 dB a second.</summary>
    public WideFloat Peak;

    /// <summary>The beam's noise: its steady floor, and a share of what the other components hear now.</summary>
    public readonly WideFloat Noise
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => MultiplyAdd(Blocked, Of(BlockedInNoise), BeamFloor.Power);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Follow(ref BinStatistics now, long frames)
    {
        now.AboveFloor = BeamFloor.Track(now.Beam, frames);
        Beam = Approach(Beam, now.Beam, Of(QuickRatePerHop));
        Microphones = Approach(Microphones, now.Microphones, Of(QuickRatePerHop));
        Peak = Max(Peak * PeakKeptPerHop, Microphones);
        Blocked = Approach(Blocked, now.Blocked, Of(SteadyRatePerHop));
    }
}

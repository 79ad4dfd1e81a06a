using System.Runtime.CompilerServices;
using static ArrayVoice.Dsp.Wide;

namespace ArrayVoice.Dsp;

/// <summary>The running levels of one group of bins. Only wide floats, so that a held model can store it as it is.</summary>
internal struct BinLevels
{
    /// <summary>A time constant of 12 ms.</summary>
    public const float QuickRatePerHop = 0.49f;

    private const float SteadyRatePerHop = 0.148f, BlockedInNoise = 0.35f, SoundOverFloor = 3, RisePerHop = 0.2f, FallPerHop = 0.06f;

    public NoiseFloor BeamFloor;
    public NoiseFloor MicrophoneFloor;

    /// <summary>The mean logarithm of the microphones' power.</summary>
    public WideFloat LongTermLog2;

    /// <summary>The same for the beam, while someone speaks.</summary>
    public WideFloat TalkerLog2;

    /// <summary>The powers of <see cref="BinStatistics"/>, lightly smoothed.</summary>
    public WideFloat Beam, Blocked, Microphones;

    /// <summary>The mean logarithm of the whitened power while there is sound; it rises faster than it falls.</summary>
    public WideFloat WhitenedLog2;

    /// <summary>How clearly the microphones hear something above their floor, from 0 to 1.</summary>
    public readonly WideFloat Sound
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => WideFloat.One - Min(MicrophoneFloor.Power * SoundOverFloor / (Microphones + Of(Tiny)), WideFloat.One);
    }

    /// <summary>The beam's noise: its steady floor, and a share of what the other components hear now.</summary>
    public readonly WideFloat Noise
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => MultiplyAdd(Blocked, Of(BlockedInNoise), BeamFloor.Power);
    }

    /// <summary>Starts from another path's floors and means, whose sound is this one's times a gain.</summary>
    public void TakeSlowLevels(in BinLevels other, WideFloat gain)
    {
        WideFloat gainLog2 = FastMath.Log2(gain * gain);
        BeamFloor.Power = MicrophoneFloor.Power = other.BeamFloor.Power / (gain * gain);
        (LongTermLog2, TalkerLog2) = (other.LongTermLog2 - gainLog2, other.TalkerLog2 - gainLog2);
    }

    public void Amplify(float powerGain)
    {
        WideFloat gainLog2 = Of(MathF.Log2(powerGain));
        (BeamFloor.Power, MicrophoneFloor.Power) = (BeamFloor.Power * powerGain, MicrophoneFloor.Power * powerGain);
        (Beam, Blocked, Microphones) = (Beam * powerGain, Blocked * powerGain, Microphones * powerGain);
        (LongTermLog2, TalkerLog2, WhitenedLog2) = (LongTermLog2 + gainLog2, TalkerLog2 + gainLog2, WhitenedLog2 + gainLog2);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Smooth(in BinStatistics now)
    {
        Beam = Approach(Beam, now.Beam, Of(QuickRatePerHop));
        Microphones = Approach(Microphones, now.Microphones, Of(QuickRatePerHop));
        Blocked = Approach(Blocked, now.Blocked, Of(SteadyRatePerHop));
    }

    /// <summary>Call once the floors and the smoothed powers are those of the newest frame.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void FollowWhitened(in BinStatistics now, long frames)
    {
        WideFloat change = FastMath.Log2(now.Whitened + Of(Tiny)) - WhitenedLog2;
        WhitenedLog2 += frames == 0 ? change : Max(change * RisePerHop, change * Sound * FallPerHop);
    }
}

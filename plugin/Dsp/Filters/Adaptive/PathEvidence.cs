using static ArrayVoice.Dsp.Wide;

namespace ArrayVoice.Dsp;

/// <summary>What one path from the microphones measures in each group of bins. The network can be given either path's.</summary>
internal sealed unsafe class PathEvidence(FrameLayout layout, Arena arena)
{
    public const float LongTermSeconds = 1.5f;

    private const float TalkerSeconds = 0.5f, TalkerFadingSeconds = 6, LargestSnr = 1e6f;

    private float longTermRate;

    /// <summary>The newest frame's.</summary>
    public BinStatistics* Statistics { get; } = arena.Allocate<BinStatistics>(layout.EnhancedGroups);

    public BinLevels* Levels { get; } = arena.Allocate<BinLevels>(layout.EnhancedGroups);

    /// <summary>The beam's, lightly smoothed.</summary>
    public BinRow Snr { get; } = new(layout.EnhancedBins, arena);

    /// <summary>How many frames came before the newest.</summary>
    public long Frames { get; private set; }

    /// <summary>How many microphones the path combines.</summary>
    public int Microphones { get; private set; }

    /// <summary>The mean of the long-term levels over the network's bins.</summary>
    public float MeanLevelLog2 { get; private set; }

    /// <summary>The noise floors, summed over the network's bins.</summary>
    public (float Beam, float Microphone) FloorEnergies
    {
        get
        {
            WideFloat beam = Of(Tiny), microphone = Of(Tiny);
            for (int group = 0; group < Positions.Groups; group++)
            {
                (beam, microphone) = (beam + Levels[group].BeamFloor.Power, microphone + Levels[group].MicrophoneFloor.Power);
            }

            return (Vector.Sum(beam), Vector.Sum(microphone));
        }
    }

    /// <param name="frames">How many it has followed.</param>
    /// <param name="microphones">How many are in use.</param>
    /// <param name="isBang">Leaves the long-term levels as they are.</param>
    public void BeginFrame(long frames, int microphones, bool isBang)
    {
        WideFloat sum = WideFloat.Zero;
        for (int group = 0; group < Positions.Groups; group++)
        {
            sum += Levels[group].LongTermLog2;
        }

        (Frames, Microphones, MeanLevelLog2) = (frames, microphones, Vector.Sum(sum) / Positions.Bins);
        longTermRate = frames == 0 ? 1 : isBang ? 0 : MathF.Max(1f / (frames + 1), layout.HopSeconds / LongTermSeconds);
    }

    /// <summary>Follows what the spatial stages measured. In short loops, one group's divisions overlap the next one's.</summary>
    /// <param name="hasBeam">False where the beam is the only microphone.</param>
    public void FollowStages(bool hasBeam)
    {
        BinStatistics* now = Statistics;
        BinLevels* levels = Levels;
        (long frames, int groups) = (Frames, layout.EnhancedGroups);
        for (int group = 0; group < groups; group++)
        {
            now[group].AboveFloor = levels[group].BeamFloor.Track(now[group].Beam, frames);
            if (hasBeam)
            {
                levels[group].MicrophoneFloor.Track(now[group].Microphones, frames);
            }
            else
            {
                levels[group].MicrophoneFloor = levels[group].BeamFloor;
            }

            levels[group].Smooth(now[group]);
        }

        for (int group = 0; group < groups && hasBeam; group++)
        {
            levels[group].FollowWhitened(now[group], frames);
        }

        Follow();
    }

    /// <summary>Call once the statistics and floors are those of the newest frame.</summary>
    public void Follow()
    {
        for (int group = 0, groups = layout.EnhancedGroups; group < groups; group++)
        {
            WideFloat snr = Min(Statistics[group].Beam / Levels[group].Noise, Of(LargestSnr));
            Snr[group] = Approach(Snr[group], snr, Of(BinLevels.QuickRatePerHop));
        }

        WideFloat rate = Of(longTermRate), talkerRate = Of(Frames == 0 ? 1 : layout.HopSeconds / TalkerFadingSeconds);
        for (int group = 0; group < Positions.Groups; group++)
        {
            ref BinLevels levels = ref Levels[group];
            WideFloat newest = Statistics[group].MicrophonesLog2 = FastMath.Log2(Statistics[group].Microphones + Of(Tiny));
            levels.LongTermLog2 = Approach(levels.LongTermLog2, newest, rate);
            levels.TalkerLog2 = Approach(levels.TalkerLog2, levels.LongTermLog2, talkerRate);
        }
    }

    public void LearnTalkerLevel(int group, WideFloat mask) => Levels[group].TalkerLog2 =
        Approach(Levels[group].TalkerLog2, FastMath.Log2(Statistics[group].Beam), mask * mask * (layout.HopSeconds / TalkerSeconds));
}

using System.Runtime.InteropServices;

namespace ArrayVoice.Processor;

/// <summary>Sums the statuses of a render into what happened to each microphone, and when.</summary>
/// <param name="offeredMicrophones">Those that the take has. Auto counts only up to the last one that has sounded.</param>
internal sealed class ChannelTally(int offeredMicrophones)
{
    // A noise is named only once it has failed to prove a real sound.
    private const double NoiseNamedAfterSeconds = 0.2;

    private readonly Dictionary<(int Microphone, MicrophoneFault Fault), SpanList> faults = [];
    private readonly Dictionary<(int Microphone, float Seconds), double> delaySeconds = [];
    private readonly SpanList referenceAlone = new();
    private bool hasSounded;

    public void Add(in ProcessorStatus status, TakeSpan span)
    {
        hasSounded |= status.Microphones > 0;
        if (span.EndSeconds == span.StartSeconds)
        {
            return;
        }

        for (int m = 0; m < offeredMicrophones && hasSounded; m++)
        {
            MicrophoneFault fault = m < status.Microphones ? status.Faults[m] : MicrophoneFault.Dead;
            if (fault != MicrophoneFault.None)
            {
                (CollectionsMarshal.GetValueRefOrAddDefault(faults, (m, fault), out _) ??= new()).Add(span);
            }

            // A close microphone may well be silent until its talker speaks, on a call or behind a gate.
            if (status.Rig == Rig.Close && fault != MicrophoneFault.Dead)
            {
                faults.Remove((m, MicrophoneFault.Dead));
            }

            if (status.Delays[m] is not 0 and float delay)
            {
                delaySeconds[(m, delay)] = delaySeconds.GetValueOrDefault((m, delay)) + span.EndSeconds - span.StartSeconds;
            }
        }

        if (status.Notices.HasFlag(Notices.ReferenceAlone))
        {
            referenceAlone.Add(span);
        }
    }

    /// <summary>Those that lasted so long in all, by microphone, and each one's commonest first.</summary>
    public TimedFault[] Faults(double leastSeconds, double takeSeconds) => hasSounded || takeSeconds == 0
        ?
        [
            .. from entry in faults
               where entry.Value.Seconds >= leastSeconds
               orderby entry.Key.Microphone, entry.Value.Seconds descending
               select new TimedFault(entry.Key.Microphone, entry.Key.Fault, [.. entry.Value.ToArray().Select(Backdating(entry.Key.Fault))]),
        ]
        : [.. Enumerable.Range(0, offeredMicrophones).Select(m => new TimedFault(m, MicrophoneFault.Dead, [new(0, takeSeconds)]))];

    /// <summary>The delay that each microphone had for longest.</summary>
    public MicrophoneDelays Delays(double leastSeconds) => delaySeconds.Where(entry => entry.Value >= leastSeconds)
        .OrderBy(entry => entry.Value)
        .Aggregate(default(MicrophoneDelays), (delays, entry) => delays.With(entry.Key.Microphone, entry.Key.Seconds));

    public TakeSpan[] ReferenceAlone(double leastSeconds) => referenceAlone.Seconds >= leastSeconds ? referenceAlone.ToArray() : [];

    private static Func<TakeSpan, TakeSpan> Backdating(MicrophoneFault fault) =>
        span => fault == MicrophoneFault.Noisy ? new(Math.Max(span.StartSeconds - NoiseNamedAfterSeconds, 0), span.EndSeconds) : span;
}

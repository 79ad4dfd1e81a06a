namespace ArrayVoice.Editor;

/// <summary>A fault as a strip says it: a word or two, and what it means for the user.</summary>
internal readonly record struct FaultWords(string Name, string Advice)
{
    public static FaultWords Unheard => new("No sound", "Only hiss so far. Check its cable, power and gain.");

    public static FaultWords Of(MicrophoneFault fault) => fault switch
    {
        MicrophoneFault.Dead => new("Dead", "It picks up nothing. Check its cable, power and gain."),
        MicrophoneFault.Doubled => new("A copy", "It repeats other channels, so it is left out."),
        MicrophoneFault.Clipped => new("Clipping", "It was recorded too hot. Lower its gain next time."),
        MicrophoneFault.Flipped => new("Flipped", "Its polarity is reversed, which is put right."),
        MicrophoneFault.Quiet => new("Too quiet", "It is far below the others. Check its gain."),
        MicrophoneFault.Unrelated => new("Unrelated", "Timecode, a tone, a feed or another room. It is left out."),
        MicrophoneFault.Noisy => new("Noisy", "Crackle, rustle, wind, hiss or dropouts of its own."),
        MicrophoneFault.Unaligned => new("Out of step", "Too early or late to put right. Move its clip."),
        MicrophoneFault.Unlearned => new("Not learned", "The held room does not know it. Press Relearn."),
        MicrophoneFault.Muted => new("Muted", "It is left out of the result."),
        _ => new("", ""),
    };
}

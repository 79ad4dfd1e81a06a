namespace ArrayVoice.Editor;

public enum Key
{
    /// <summary>Whatever types <see cref="KeyStroke.Character"/>.</summary>
    Character,
    Enter,
    Escape,
    Tab,
    Backspace,
    Delete,
    Left,
    Right,
    Up,
    Down,
    Home,
    End,
}

[Flags]
public enum Modifiers
{
    None = 0,
    Shift = 1,
    Control = 2,
}

public readonly record struct KeyStroke(Key Key, char Character = '\0', Modifiers Modifiers = Modifiers.None)
{
    internal bool IsShortcut(char letter) => (Modifiers & Modifiers.Control) != 0 && char.ToLowerInvariant(Character) == letter;
}

/// <summary>Where the pointer is, in points, and what is held with it.</summary>
internal readonly record struct Pointer(SKPoint Position, Modifiers Modifiers = Modifiers.None, bool IsSecondary = false)
{
    public bool IsFine => (Modifiers & Modifiers.Shift) != 0;

    public bool AsksForDefault => (Modifiers & Modifiers.Control) != 0;
}

namespace ArrayVoice.Editor;

/// <summary>What the editor asks of the window around it.</summary>
internal interface IWindow
{
    /// <summary>The editor holds the keyboard only while it has a use for it, so that the host's shortcuts go on working.</summary>
    void HoldKeyboard(bool held);

    /// <summary>The answer comes, now or later, through <see cref="Stage.Paste"/>.</summary>
    void RequestPaste();

    /// <summary>The host may refuse.</summary>
    void RequestSize(EditorSize size);
}

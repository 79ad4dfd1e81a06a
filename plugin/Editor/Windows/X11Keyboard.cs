using System.Runtime.InteropServices;
using ArrayVoice.Desktop;

namespace ArrayVoice.Editor;

/// <summary>The core protocol's keyboard map: enough for numbers and paths, without dead keys or input methods.</summary>
internal sealed unsafe class X11Keyboard
{
    private const int ShiftMask = 1, CapsLockMask = 2, ControlMask = 4, NumLockMask = 16, AltGrMask = 128;
    private const uint FirstKeypadSymbol = 0xFF80, LastKeypadSymbol = 0xFFBD, UnicodeSymbols = 0x0100_0000;

    private readonly int firstKeycode, symbolsPerKey;
    private readonly uint[] symbols;

    public X11Keyboard(X11Connection connection)
    {
        const int KeycodeRangeOffset = 34;
        byte* range = Xcb.xcb_get_setup(connection.Handle) + KeycodeRangeOffset;
        X11Reply reply = connection.Await(Xcb.xcb_get_keyboard_mapping(connection.Handle, range[0], (byte)(range[1] - range[0] + 1)));
        (firstKeycode, symbolsPerKey) = (range[0], reply.Header.Span[1]);
        symbols = MemoryMarshal.Cast<byte, uint>(reply.List.Span).ToArray();
    }

    public static Modifiers ModifiersOf(int state) =>
        ((state & ShiftMask) != 0 ? Modifiers.Shift : 0) | ((state & ControlMask) != 0 ? Modifiers.Control : 0);

    public KeyStroke? Translate(int keycode, int state)
    {
        uint symbol = Symbol(keycode, state);
        Key key = symbol switch
        {
            0xFF0D or 0xFF8D => Key.Enter,
            0xFF1B => Key.Escape,
            0xFF09 or 0xFE20 => Key.Tab,
            0xFF08 => Key.Backspace,
            0xFFFF or 0xFF9F => Key.Delete,
            0xFF50 or 0xFF95 => Key.Home,
            0xFF51 or 0xFF96 => Key.Left,
            0xFF52 or 0xFF97 => Key.Up,
            0xFF53 or 0xFF98 => Key.Right,
            0xFF54 or 0xFF99 => Key.Down,
            0xFF57 or 0xFF9C => Key.End,
            _ => Key.Character,
        };
        uint code = symbol switch
        {
            <= 0xFF => symbol,
            >= 0xFFAA and <= 0xFFB9 => symbol - FirstKeypadSymbol,
            > UnicodeSymbols and <= UnicodeSymbols + char.MaxValue => symbol - UnicodeSymbols,
            _ => 0,
        };
        char character = (state & CapsLockMask) != 0 ? char.ToUpperInvariant((char)code) : (char)code;
        return key == Key.Character && character == 0 ? null : new KeyStroke(key, character, ModifiersOf(state));
    }

    // A key's list is plain and shifted, the same for a second layout, then the same with AltGr.
    private uint Symbol(int keycode, int state)
    {
        int first = (keycode - firstKeycode) * symbolsPerKey + ((state & AltGrMask) != 0 && symbolsPerKey >= 6 ? 4 : 0);
        (uint plain, uint shifted) = (symbols.ElementAtOrDefault(first), symbols.ElementAtOrDefault(first + 1));
        bool isKeypadNumber = (state & NumLockMask) != 0 && shifted is >= FirstKeypadSymbol and <= LastKeypadSymbol;
        return (state & ShiftMask) != 0 != isKeypadNumber && shifted != 0 ? shifted : plain;
    }
}

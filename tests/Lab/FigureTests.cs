using ScottPlot;
using SkiaSharp;

namespace ArrayVoice.Tests.Lab;

public sealed class FigureTests
{
    [Fact]
    public void TextIsDrawnInTheBundledFont()
    {
        static byte[] Draw(string title)
        {
            using Figure figure = new(300, 200);
            figure.AddPanel(0, 1).Title(title);
            return figure.ToPng();
        }

        byte[] png = Draw("τ");
        using SKBitmap picture = SKBitmap.Decode(png);
        Assert.Equal((300, 200), (picture.Width, picture.Height));
        Assert.NotEqual(png, Draw("ζ"));
        Assert.Equal("Inter", Fonts.GetTypeface("Times", bold: false, italic: false).FamilyName);
    }
}

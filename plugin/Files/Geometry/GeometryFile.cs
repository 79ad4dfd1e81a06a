using System.Globalization;
using System.Numerics;

namespace ArrayVoice.Files;

/// <summary>Reads microphone positions, in metres. Every failure is a <see cref="FileException"/>.</summary>
public static class GeometryFile
{
    public static Vector3[] Read(string path)
    {
        List<Vector3> positions = [];
        foreach (string line in System.Text.Encoding.UTF8.GetString(InputFile.ReadAll(path, 1 << 20, "a geometry file")).Split('\n'))
        {
            string[] cells = line.Split(',');
            if (cells.Length is 2 or 3 && cells.All(cell => float.TryParse(cell, CultureInfo.InvariantCulture, out _)))
            {
                float[] values = [.. cells.Select(cell => float.Parse(cell, CultureInfo.InvariantCulture)), 0];
                positions.Add(new Vector3(values));
            }
        }

        return positions.Count > 0 ? [.. positions] : throw new FileException(path, "it holds no positions", "Give x,y,z on each row");
    }
}

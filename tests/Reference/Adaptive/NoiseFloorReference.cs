namespace ArrayVoice.Reference;

/// <summary>The noise power of one bin, by the probability of speech presence (Gerkmann and Hendriks, 2012).</summary>
public sealed class NoiseFloorReference(int startFrames, double speechSnr, double rate, double stuckRate, double stuckProbability)
{
    private readonly List<double> firstPowers = [];
    private double usualProbability;

    public double Power { get; private set; }

    /// <summary>Returns the probability of speech.</summary>
    public double Track(double power)
    {
        if (firstPowers.Count < startFrames)
        {
            firstPowers.Add(power);
            Power = firstPowers.Average();
            return 0;
        }

        double probability = 1 / (1 + (1 + speechSnr) * Math.Exp(-power / Power * speechSnr / (1 + speechSnr)));
        usualProbability = (1 - stuckRate) * usualProbability + stuckRate * probability;
        double speech = usualProbability > stuckProbability ? Math.Min(probability, stuckProbability) : probability;
        double expectedNoise = (1 - speech) * power + speech * Power;
        Power = (1 - rate) * Power + rate * expectedNoise;
        return probability;
    }
}

using static Ktd.Functional.ModelParts;

namespace Ktd.Functional;

/// <summary>Selected terms: their factors and scales, the score's weights, their deviations and the columns' effects.</summary>
internal static class TermCodec
{
    public static void Write(BinaryWriter writer, TermSet terms)
    {
        WriteList(writer, terms.Terms.All, term => WriteList(writer, term.Factors, factor => WriteFactor(writer, factor)));
        WriteList(writer, terms.Scales.All, writer.Write);
        WriteList(writer, terms.Score.All, writer.Write);
        WriteList(writer, terms.Deviations.All, writer.Write);
        WriteList(writer, terms.ColumnEffects.All, writer.Write);
    }

    /// <summary>The caller must check that the terms <see cref="TermSet.Fits">fit</see> its columns.</summary>
    public static TermSet Read(SnapshotReader reader)
    {
        double[] Numbers() => ReadList(reader, reader.Number);
        var terms = ReadList(reader, () => new Term(ReadList(reader, () => ReadFactor(reader))));
        return new(terms, Scales: Numbers(), Score: Numbers()) { Deviations = Numbers(), ColumnEffects = Numbers() };
    }

    private static void WriteFactor(BinaryWriter writer, Factor factor)
    {
        writer.Write((long)factor.Shape);
        writer.Write((long)factor.Column);
        writer.Write(factor.Knot);
        WriteList(writer, factor.Levels.All, place => writer.Write((long)place));
    }

    private static Factor ReadFactor(SnapshotReader reader)
    {
        int Place() => (int)Math.Min(reader.Count(), int.MaxValue);
        return new(ReadCase<Shape>(reader), Place(), reader.Number(), ReadList(reader, Place));
    }
}

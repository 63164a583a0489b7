using static Ktd.Functional.ModelParts;

namespace Ktd.Functional;

/// <summary>
/// The intervals' allowance for what their features miss: its columns, its functions with the central one first, and their mean square.
/// </summary>
internal sealed class MisfitSection : IModelSection
{
    public ushort Tag => 68;

    /// <summary>A model of terms always has the section, if only an empty one, since format version 1 has no terms.</summary>
    public bool IsNeededBy(ModelContent model) => MisfitOf(model) is not null || model.State.Plan.Basis.Terms is not null;

    public void Write(BinaryWriter writer, ModelContent model)
    {
        if (MisfitOf(model) is not { } misfit)
        {
            return;
        }

        BasisCodec.Write(writer, misfit.Columns);
        WriteList(writer, [misfit.Centre, .. misfit.Rivals.All], fit =>
        {
            TermCodec.Write(writer, fit.Terms);
            KalmanStateCodec.WriteNumbers(writer, fit.Coefficients.All);
        });
        writer.Write(misfit.MeanSquare);
    }

    public ModelContent Read(SnapshotReader reader, ModelContent model)
    {
        if (reader.IsAtEnd)
        {
            return model;
        }

        var columns = BasisCodec.Read(reader, model.State.Plan.Schema);
        var fits = ReadList(reader, () =>
        {
            var terms = TermCodec.Read(reader);
            Expect(columns.Terms is not null && terms.Fits(columns), "the terms of its intervals do not fit its columns");
            return new TermFit(terms, reader.Numbers(terms.Terms.Count, terms.Terms.Count));
        });
        var meanSquare = reader.Number();
        Expect(fits.Length > 1 && meanSquare >= 0 && model.State.Evidence is SandwichSums, "its allowance for misfit makes no sense");
        var evidence = (SandwichSums)model.State.Evidence with { Misfit = new(columns, fits[0], fits[1..], meanSquare) };
        return model with { State = model.State with { Evidence = evidence } };
    }

    private static Misfit? MisfitOf(ModelContent model) => (model.State.Evidence as SandwichSums)?.Misfit;
}

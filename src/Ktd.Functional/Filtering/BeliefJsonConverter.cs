using System.ComponentModel;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace Ktd.Functional;

/// <summary>
/// A belief as JSON: <c>Mean</c>, with <c>Variances</c> or <c>Covariance</c>. A covariance would not give back the same bits, so a
/// correlated belief is written as it is kept: its <c>Form</c>, the triangle <c>Stored</c>, its <c>Ceilings</c> and any <c>Residual</c>.
/// One that is kept diagonal is written as a prior: its mean, its present variances and the <c>Form</c> "diagonal".
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class BeliefJsonConverter : JsonConverter<Belief>
{
    private const string FactorForm = "factor";
    private const string DenseForm = "covariance";
    private const string DiagonalForm = "diagonal";
    private const double MaxVariance = 1e100;

    /// <inheritdoc/>
    public override Belief Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
        JsonFields.Read(ref reader, fields =>
        {
            var mean = JsonFields.Numbers(fields.Required("Mean"));
            if (fields.Optional("Variances") is { } variances)
            {
                return fields.Optional("Form")?.GetString() switch
                {
                    null => Belief.Diagonal(mean, JsonFields.Numbers(variances)),
                    DiagonalForm => Belief.KeptDiagonal(mean, JsonFields.Numbers(variances)),
                    var other => throw Fail.Setting($"With variances, the form can only be '{DiagonalForm}', but is '{other}'."),
                };
            }

            return fields.Optional("Form") is { } form
                ? ReadAsKept(mean, form.GetString(), fields)
                : Belief.Full(mean, JsonFields.Square(fields.Required("Covariance")));
        });

    /// <inheritdoc/>
    public override void Write(Utf8JsonWriter writer, Belief value, JsonSerializerOptions options)
    {
        using var members = new JsonMembers(writer, options);
        members.Numbers("Mean", value.Means);
        var size = value.Dimension;
        double[] diagonal = [.. Enumerable.Range(0, size).Select(i => value.Form[i, i])];
        if (value.Form is DiagonalCovariance)
        {
            members.Text("Form", DiagonalForm);
            members.Numbers("Variances", diagonal);
            return;
        }

        if (IsDiagonalPrior(value, diagonal))
        {
            members.Numbers("Variances", diagonal);
            return;
        }

        var form = value.Form as DenseCovariance ?? (CovarianceForm)value.Factored();
        members.Text("Form", form is DenseCovariance ? DenseForm : FactorForm);
        members.Square("Stored", size, (row, column) => row >= column ? form[row, column] : 0);
        members.Numbers("Ceilings", form.Ceilings.Take(size));
        if (form.Residual is { IsCarried: true, Coupling: { } coupling } residual)
        {
            members.Numbers("Residual", [residual.Mean, residual.Variance, .. coupling.Take(size)]);
        }
    }

    private static bool IsDiagonalPrior(Belief belief, double[] variances)
    {
        try
        {
            return Belief.Diagonal(belief.Means, variances) == belief;
        }
        catch (KtdException)
        {
            // A learner may take a variance out of the range that a prior must be in.
            return false;
        }
    }

    private static Belief ReadAsKept(double[] mean, string? name, JsonFields fields)
    {
        var size = Require.ParameterCount(mean.Length, "belief");
        Require.Finite(mean, "mean");
        var stored = JsonFields.Square(fields.Required("Stored"));
        Require.Length(stored.GetLength(0), size, "stored triangle");
        var ceilings = Padded(JsonFields.Numbers(fields.Required("Ceilings")), size, "list of ceilings");
        CovarianceForm form = name switch
        {
            FactorForm => FactoredCovariance.Identity(size, ceilings),
            DenseForm => DenseCovariance.Zero(size, ceilings),
            _ => throw Fail.Setting($"The form must be '{FactorForm}' or '{DenseForm}', but is '{name}'."),
        };
        for (var column = 0; column < size; column++)
        {
            Require.Positive(ceilings[column], "ceiling of a variance");
            Require.Positive(stored[column, column], "stored variance");
            for (var row = column; row < size; row++)
            {
                form[row, column] = Require.Finite(stored[row, column], "stored entry");
            }
        }

        if (fields.Optional("Residual") is { } residual)
        {
            form.Residual = JsonFields.Numbers(residual) is [var residualMean, > 0 and <= MaxVariance and var variance, .. var coupling]
                ? new(true, Require.Finite(residualMean, "residual's mean"), variance, Padded(coupling, size, "residual's coupling"))
                : throw Fail.Setting($"The residual must be its mean, a positive variance, and then its coupling.");
        }

        if (form is DenseCovariance dense && !Factorisation.Factorise(dense.Matrix.Copy()).Definite)
        {
            throw Fail.Setting($"The covariance is not positive definite.");
        }

        return form.IsWithin(MaxVariance) ? new(mean, form) : throw Fail.Setting($"A variance is above 1e100.");
    }

    private static double[] Padded(double[] numbers, int size, string name)
    {
        Require.Length(numbers.Length, size, name);
        Require.Finite(numbers, name);
        Array.Resize(ref numbers, Triangle.Pad(size));
        return numbers;
    }
}

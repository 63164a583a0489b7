namespace Ktd.Functional.Cli;

/// <summary>
/// A workbook's cells that hold an error, or a formula that was never calculated. The workbook's reader gives them as empty,
/// which would make a broken reward a missing one and a broken end flag an unset one.
/// </summary>
internal interface ICellErrors
{
    /// <summary>What to show for each such cell of a sheet, by its row and column. All three count from 0.</summary>
    Dictionary<(int Row, int Column), string> In(int sheet, string name);
}

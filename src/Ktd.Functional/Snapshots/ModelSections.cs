using System.Buffers.Binary;

namespace Ktd.Functional;

/// <summary>A part of a fitted model that format version 1 has no place for.</summary>
internal interface IModelSection
{
    /// <summary>Its number, which is part of the format and is never reused.</summary>
    ushort Tag { get; }

    /// <summary>Whether the model has anything to save here. One that needs no section keeps format version 1.</summary>
    bool IsNeededBy(ModelContent model);

    void Write(BinaryWriter writer, ModelContent model);

    /// <summary>The model so far, with what the section holds. Sections are read in the order of their tags.</summary>
    ModelContent Read(SnapshotReader reader, ModelContent model);
}

/// <summary>The tagged sections that follow a fitted model's version 1 payload. To add one, list it in <see cref="All"/>.</summary>
internal static class ModelSections
{
    private static readonly IModelSection[] All =
    [
        new WeightSection(),
        new MisfitSection(),
        new DonorSection(),
        new GapSection(),
        new LspiSection(),
        new HistorySection(),
        new MemorySection(),
    ];

    public static bool AreNeededBy(ModelContent model) => All.Any(section => section.IsNeededBy(model));

    /// <summary>Each is its tag (16 bits), its length (64 bits) and its content.</summary>
    public static void Write(BinaryWriter writer, ModelContent model)
    {
        foreach (var section in All.Where(section => section.IsNeededBy(model)).OrderBy(section => section.Tag))
        {
            using var content = new MemoryStream();
            using var contentWriter = new BinaryWriter(content);
            section.Write(contentWriter, model);
            writer.Write(section.Tag);
            writer.Write(content.Length);
            writer.Write(content.GetBuffer().AsSpan(0, (int)content.Length));
        }
    }

    /// <summary>An unknown section is refused, since the model would be another one without it.</summary>
    public static ModelContent Read(SnapshotReader reader, ModelContent model)
    {
        for (var previous = -1; reader.Version > 1 && !reader.IsAtEnd;)
        {
            var tag = BinaryPrimitives.ReadUInt16LittleEndian(reader.Take(sizeof(ushort)));
            ModelParts.Expect(tag > previous, "its sections are out of order");
            var section = Array.Find(All, known => known.Tag == tag)
                ?? throw Fail.Snapshot($"The model has a section numbered {tag}, which this release cannot read. Upgrade Ktd.Functional.");
            var content = reader.Part(reader.Count());
            model = section.Read(content, model);
            content.ExpectEnd();
            previous = tag;
        }

        return model;
    }
}

package io.carpool.format.binary;

import static io.carpool.format.table.BadFile.quote;

import io.carpool.Internal;
import io.carpool.format.binary.BinaryArray.Field;
import io.carpool.format.binary.Element.Kind;
import io.carpool.format.table.BadFile;
import io.carpool.format.table.Bytes;
import io.carpool.format.table.Column;
import io.carpool.format.table.Contents;
import io.carpool.format.table.FileTable;
import io.carpool.format.table.Limits;
import io.jhdf.api.Attribute;
import io.jhdf.api.Dataset;
import io.jhdf.api.Group;
import io.jhdf.api.Node;
import io.jhdf.api.dataset.ChunkedDataset;
import io.jhdf.dataset.DatasetBase;
import io.jhdf.object.datatype.ArrayDataType;
import io.jhdf.object.datatype.CompoundDataType;
import io.jhdf.object.datatype.CompoundDataType.CompoundDataMember;
import io.jhdf.object.datatype.DataType;
import io.jhdf.object.datatype.FixedPoint;
import io.jhdf.object.datatype.FloatingPoint;
import io.jhdf.object.datatype.StringData;
import io.jhdf.object.datatype.VariableLength;
import java.lang.reflect.Array;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.IntFunction;

/** Reads HDF5 datasets through jhdf. Links are never followed, so no other file is ever opened. */
@Internal
public final class Hdf5Format {

  private static final String FORMAT = "HDF5";
  private static final int DEEPEST = 32;

  private final List<Contents.Entry> entries = new ArrayList<>();
  private final Set<Long> visitedGroups = new HashSet<>();
  private final Limits limits;

  private final boolean fromJulia;

  private Hdf5Format(Limits limits, boolean fromJulia) {
    this.limits = limits;
    this.fromJulia = fromJulia;
  }

  public static Contents read(byte[] bytes, int start, Limits limits) {
    return BadFile.guarded(
        FORMAT,
        () -> {
          boolean fromJulia =
              Bytes.startWith(bytes, 0, "Julia data file")
                  || Bytes.startWith(bytes, 0, "HDF5-based Julia Data Format");
          Hdf5Format format = new Hdf5Format(limits, fromJulia);
          format.collect(Hdf5Storage.open(bytes, start), "", 0);
          return new Contents(FORMAT, format.entries);
        });
  }

  private void collect(Group group, String prefix, int depth) {
    if (!visitedGroups.add(group.getAddress())) {
      return;
    }
    Limits.checkCount(depth, DEEPEST, "levels of groups");
    addLabels(group, prefix);
    // Octave keeps a variable in a group, as two datasets named type and value.
    boolean fromOctave = Hdf5Attributes.has(group, "OCTAVE_NEW_FORMAT");
    for (Node node : new TreeMap<>(group.getChildren()).values()) {
      Limits.checkCount(entries.size(), Limits.ARRAYS, "arrays");
      boolean variable = fromOctave && depth > 0 && node.getName().equals("value");
      String key = variable ? prefix.substring(0, prefix.length() - 1) : prefix + node.getName();
      if (node.isLink()) {
        entries.add(new Contents.Entry(key, new long[0], "link", () -> refuseLink(key)));
      } else if (node instanceof Group child) {
        collect(child, key + "/", depth + 1);
      } else if (node instanceof DatasetBase dataset && (variable || !fromOctave)) {
        BinaryArray stored = layout(dataset);
        boolean columnMajor =
            fromOctave || fromJulia || Hdf5Attributes.has(dataset, "MATLAB_class");
        BinaryArray array = columnMajor ? stored.columnMajor() : stored;
        addLabels(dataset, key + "/");
        String type = isVariableText(dataset) ? "text" : array.type();
        entries.add(
            new Contents.Entry(
                key,
                array.shape(),
                type,
                () -> BadFile.guarded(FORMAT, () -> table(dataset, array)),
                () -> Hdf5Attributes.singleValues(dataset)));
      }
    }
  }

  /** Attributes that list whole numbers or words may hold the seeds. */
  private void addLabels(Node node, String prefix) {
    for (Attribute attribute : Hdf5Attributes.lists(node, limits)) {
      entries.add(
          new Contents.Entry(
              prefix + attribute.getName(),
              new long[] {attribute.getSize()},
              "attribute",
              () -> BadFile.guarded(FORMAT, () -> list(attribute.getData()))));
    }
  }

  private static FileTable refuseLink(String key) {
    throw new BadFile(
        quote(key)
            + " is a link, and links are not followed. Give the file and --key of its target.");
  }

  private FileTable table(DatasetBase dataset, BinaryArray array) {
    int size = array.bytes(limits);
    if (size > 0 && dataset.isEmpty()) {
      throw BadFile.cutShort(quote(dataset.getName()) + " was created but never written");
    }
    if (isVariableText(dataset) && array.shape().length <= 1) {
      return list(dataset.getData());
    }
    ByteBuffer data;
    if (size == 0) {
      data = ByteBuffer.allocate(0);
    } else if (dataset instanceof ChunkedDataset chunked) {
      data = Hdf5Chunks.assemble(chunked, array, limits);
    } else {
      data = dataset.getDataBuffer();
    }
    String order =
        array.fortranOrder() && array.shape().length > 1 ? " " + FileTable.COLUMN_MAJOR : "";
    return array.read(FORMAT + order + " " + array.type(), data, limits);
  }

  /** A list of texts or numbers, or a single one, as jhdf gives it. */
  private static FileTable list(Object data) {
    boolean several = data.getClass().isArray();
    IntFunction<Object> items = row -> several ? Array.get(data, row) : data;
    double[] cells = new double[several ? Array.getLength(data) : 1];
    Arrays.setAll(
        cells,
        row -> items.apply(row) instanceof Number number ? number.doubleValue() : Double.NaN);
    boolean words = cells.length > 0 && items.apply(0) instanceof String;
    Column labels =
        new Column(
            "",
            cells,
            row -> String.valueOf(items.apply(row)),
            words ? "it holds labels. Choose the values with --key." : null,
            words ? Column.Content.TEXT : Column.Content.REAL);
    return FileTable.of(FORMAT, List.of(labels), FileTable.Origin.VECTOR);
  }

  private static boolean isVariableText(Dataset dataset) {
    return dataset.getDataType() instanceof VariableLength type && type.isVariableLengthString();
  }

  private static BinaryArray layout(Dataset dataset) {
    long[] shape = dataset.getDimensionsAsLong();
    DataType type = dataset.getDataType();
    if (!(type instanceof CompoundDataType compound) || element(type).kind() == Kind.COMPLEX) {
      return BinaryArray.plain(shape, element(type), false);
    }
    List<Field> fields = new ArrayList<>();
    for (CompoundDataMember member : compound.getMembers()) {
      DataType base = member.getDataType();
      int count = 1;
      if (base instanceof ArrayDataType vector) {
        count = Arrays.stream(vector.getArrayTypeDimensions()).reduce(1, Math::multiplyExact);
        base = vector.getBaseType();
      }
      fields.add(new Field(member.getName(), element(base), member.getOffset(), count));
    }
    return new BinaryArray(shape, fields, type.getSize(), false);
  }

  private static Element element(DataType type) {
    int size = type.getSize();
    if (type instanceof FloatingPoint real && isIeee(real)) {
      return new Element(Kind.FLOAT, size, real.getByteOrder());
    }
    if (type instanceof FixedPoint integer && integer.getBitPrecision() == 8 * size) {
      return new Element(
          integer.isSigned() ? Kind.SIGNED : Kind.UNSIGNED, size, integer.getByteOrder());
    }
    // h5py stores a complex number as a record of r and i.
    if (type instanceof CompoundDataType pair
        && pair.getMembers().stream()
            .map(CompoundDataMember::getName)
            .toList()
            .equals(List.of("r", "i"))
        && pair.getMembers().get(0).getOffset() == 0) {
      Element real = element(pair.getMembers().get(0).getDataType());
      if (real.kind() == Kind.FLOAT && 2 * real.size() == size) {
        return new Element(Kind.COMPLEX, size, real.order());
      }
    }
    return new Element(
        type instanceof StringData ? Kind.UTF_8 : Kind.OTHER, size, ByteOrder.LITTLE_ENDIAN);
  }

  /** HDF5 can describe floats of any layout, such as bfloat16. */
  private static boolean isIeee(FloatingPoint type) {
    return type.getMantissaSize()
        == switch (type.getSize()) {
          case 2 -> 10;
          case 4 -> 23;
          default -> 52;
        };
  }
}

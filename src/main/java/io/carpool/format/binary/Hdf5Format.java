package io.carpool.format.binary;

import static io.carpool.format.table.BadFile.quote;

import io.carpool.Internal;
import io.carpool.format.binary.BinaryArray.Field;
import io.carpool.format.binary.Element.Kind;
import io.carpool.format.table.BadFile;
import io.carpool.format.table.Column;
import io.carpool.format.table.Contents;
import io.carpool.format.table.FileTable;
import io.carpool.format.table.Limits;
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

/** Reads HDF5 datasets through jhdf. Links are never followed, so no other file is ever opened. */
@Internal
public final class Hdf5Format {
  private static final String FORMAT = "HDF5";
  private static final int DEEPEST = 32;

  private final List<Contents.Entry> entries = new ArrayList<>();
  private final Set<Long> visitedGroups = new HashSet<>();
  private final Limits limits;

  private Hdf5Format(Limits limits) {
    this.limits = limits;
  }

  public static Contents read(byte[] bytes, int start, Limits limits) {
    return BadFile.guarded(
        FORMAT,
        () -> {
          Hdf5Format format = new Hdf5Format(limits);
          format.collect(Hdf5Storage.open(bytes, start), "", 0);
          return new Contents(FORMAT, format.entries);
        });
  }

  private void collect(Group group, String prefix, int depth) {
    if (!visitedGroups.add(group.getAddress())) {
      return;
    }
    Limits.checkCount(depth, DEEPEST, "levels of groups");
    for (Node node : new TreeMap<>(group.getChildren()).values()) {
      Limits.checkCount(entries.size(), Limits.ARRAYS, "arrays");
      String key = prefix + node.getName();
      if (node.isLink()) {
        entries.add(new Contents.Entry(key, new long[0], "link", () -> refuseLink(key)));
      } else if (node instanceof Group child) {
        collect(child, key + "/", depth + 1);
      } else if (node instanceof DatasetBase dataset) {
        BinaryArray array = layout(dataset);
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
    return array.read(FORMAT + " " + array.type(), data, limits);
  }

  /** A list of texts or whole numbers, or a single one, as jhdf gives it. */
  static FileTable list(Object data) {
    boolean several = data.getClass().isArray();
    Column labels =
        new Column(
            "",
            new double[several ? Array.getLength(data) : 1],
            row -> String.valueOf(several ? Array.get(data, row) : data),
            "it holds labels. Choose the values with --key.",
            Column.Content.TEXT);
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

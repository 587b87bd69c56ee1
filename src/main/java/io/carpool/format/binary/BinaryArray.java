package io.carpool.format.binary;

import io.carpool.format.table.BadFile;
import io.carpool.format.table.Column;
import io.carpool.format.table.FileTable;
import io.carpool.format.table.Limits;
import io.carpool.format.table.Phrases;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * The layout of an array in a .npy, HDF5 or FITS file: plain values, or records of named fields.
 *
 * @param fields one without a name for plain values
 * @param stride the bytes of one value or record
 */
record BinaryArray(long[] shape, List<Field> fields, int stride, boolean fortranOrder) {

  /** {@code count} values in a row, {@code offset} bytes into each record. */
  record Field(String name, Element element, int offset, int count) {}

  static BinaryArray plain(long[] shape, Element element, boolean fortranOrder) {
    return new BinaryArray(
        shape, List.of(new Field("", element, 0, 1)), element.size(), fortranOrder);
  }

  boolean isPlain() {
    return fields.size() == 1 && fields.get(0).name().isEmpty();
  }

  String type() {
    return isPlain() ? fields.get(0).element().name() : "table";
  }

  /** The size of the data, which is checked against the limits. */
  int bytes(Limits limits) {
    long width = 0;
    for (Field field : fields) {
      long end = field.offset() + (long) field.count() * field.element().size();
      if (field.offset() < 0 || field.count() < 0 || field.element().size() < 0 || end > stride) {
        throw BadFile.damaged("a field lies outside its record");
      }
      width += field.count();
    }
    int count = limits.checkNumbers(shape);
    limits.checkNumbers(width, count);
    limits.checkBytes((long) count * stride, "the array");
    return count * stride;
  }

  /** The sizes of the axes that matter: those of size 1 are dropped from 3-D arrays and up. */
  private static long[] axes(long[] shape) {
    return shape.length <= 2 ? shape : Arrays.stream(shape).filter(size -> size != 1).toArray();
  }

  /** The same bytes as a column-major language sees them. MATLAB's 1 x N and N x 1 are lists. */
  BinaryArray columnMajor() {
    long[] reversed = new long[shape.length];
    Arrays.setAll(reversed, axis -> shape[shape.length - 1 - axis]);
    boolean list = reversed.length == 2 && (reversed[0] == 1 || reversed[1] == 1);
    long length = list ? reversed[0] * reversed[1] : 0;
    return new BinaryArray(
        list ? length == 1 ? new long[0] : new long[] {length} : reversed, fields, stride, true);
  }

  /** Where a column of a Fortran-order array starts, counted in columns, from its C-order index. */
  private static int inFortranOrder(int column, long[] axes) {
    int index = 0;
    int rest = column;
    for (int axis = axes.length - 1; axis > 0; axis--) {
      index = index * (int) axes[axis] + rest % (int) axes[axis];
      rest /= (int) axes[axis];
    }
    return index;
  }

  /** Decodes the data. */
  FileTable read(String format, ByteBuffer data, Limits limits) {
    int needed = bytes(limits);
    if (data.remaining() < needed) {
      throw BadFile.cutShort(
          "it has " + data.remaining() + " of the " + needed + " bytes of its array");
    }
    long[] axes = axes(shape);
    int rows = axes.length == 0 ? 1 : (int) axes[0];
    int width = axes.length < 2 ? 1 : limits.checkNumbers(Arrays.copyOfRange(axes, 1, axes.length));
    if (!isPlain()) {
      if (rows > 1 && width > 1) {
        throw new BadFile(
            "it is a "
                + Phrases.shape(shape)
                + " grid of records. Save it flattened, with one record for each bin.");
      }
      return FileTable.of(format, fieldColumns(data, rows * width), FileTable.Origin.GRID);
    }
    Limits.checkCount(width, Limits.COLUMNS, "columns");
    Element element = fields.get(0).element();
    List<Column> columns = new ArrayList<>();
    for (int i = 0; i < width; i++) {
      int start = fortranOrder ? inFortranOrder(i, axes) * rows * stride : i * stride;
      int step = fortranOrder ? stride : width * stride;
      columns.add(column("", element, data, start, step, rows));
    }
    if (axes.length < 2) {
      return FileTable.of(format, columns, FileTable.Origin.VECTOR);
    }
    FileTable.Origin origin = axes.length == 2 ? FileTable.Origin.GRID : FileTable.Origin.CUBE;
    return FileTable.of(format, columns, origin, (int) axes[axes.length - 1], null);
  }

  /** FITS tables often keep whole columns in the cells of a single row. */
  boolean isOneRowOfColumns() {
    return Arrays.stream(shape).allMatch(size -> size == 1)
        && fields.stream().allMatch(field -> field.count() == fields.get(0).count());
  }

  private List<Column> fieldColumns(ByteBuffer data, int rows) {
    boolean packed = isOneRowOfColumns();
    List<Column> columns = new ArrayList<>();
    for (Field field : fields) {
      Element element = field.element();
      if (packed) {
        columns.add(
            column(field.name(), element, data, field.offset(), element.size(), field.count()));
        continue;
      }
      Limits.checkCount((long) columns.size() + field.count(), Limits.COLUMNS, "columns");
      for (int i = 0; i < field.count(); i++) {
        String name = field.count() == 1 ? field.name() : field.name() + "[" + i + "]";
        columns.add(column(name, element, data, field.offset() + i * element.size(), stride, rows));
      }
    }
    return columns;
  }

  private static Column column(
      String name, Element element, ByteBuffer data, int start, int step, int rows) {
    ByteBuffer ordered = data.slice().order(element.order());
    double[] cells = new double[rows];
    String fault = null;
    if (element.isNumber()) {
      for (int row = 0; row < rows; row++) {
        cells[row] = element.number(ordered, start + row * step);
      }
    } else {
      fault =
          (name.isEmpty() ? "the array" : BadFile.quote(name))
              + " holds "
              + element.name()
              + ", which cannot be read as numbers. Save it as float64, or choose other values with"
              + " --column or --key.";
    }
    return new Column(
        name,
        cells,
        element.isLabel() ? row -> element.text(ordered, start + row * step) : null,
        fault,
        switch (element.kind()) {
          case COMPLEX -> Column.Content.COMPLEX;
          case UTF_8, UTF_32 -> Column.Content.TEXT;
          default -> Column.Content.REAL;
        });
  }
}

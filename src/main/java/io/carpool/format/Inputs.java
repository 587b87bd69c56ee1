package io.carpool.format;

import io.carpool.Internal;
import io.carpool.campaign.Words;
import io.carpool.format.table.BadFile;
import io.carpool.format.table.Bytes;
import io.carpool.format.table.Contents;
import io.carpool.format.table.FileTable;
import io.carpool.format.table.Limits;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The one reader of users' files. Every fault is a {@link FormatException} that names the file. */
@Internal
public final class Inputs {
  private Inputs() {}

  /** A run's own file, as exactly one run. */
  public static Reading run(Path file, Selection selection) {
    return naming(file.toString(), () -> OwnFile.read(choose(open(file), selection), selection));
  }

  /** A run's own file that was uploaded, under the tighter limits of a shared service. */
  public static Reading run(String name, byte[] bytes, Selection selection) {
    Limits limits = Limits.UPLOAD;
    return naming(
        name,
        () ->
            OwnFile.read(
                Formats.open(bytes, limits).table(selection.key(), selection.xColumn(), limits),
                selection));
  }

  /** A table of many runs. A file that is evidently one run's own is refused. */
  public static Reading table(Path file, Selection selection) {
    return naming(file.toString(), () -> RunTable.read(choose(open(file), selection), selection));
  }

  /** All the numbers of a file, or of its array {@code key}. */
  public static Matrix matrix(Path file, @Nullable String key) {
    return naming(file.toString(), () -> matrix(open(file).table(key, null, Limits.FILE)));
  }

  /** A few lines on what a file holds, and how it reads under this selection. */
  public static String inspect(Path file, Selection selection) {
    return naming(file.toString(), () -> String.join("\n", inspect(file, open(file), selection)));
  }

  static Contents open(Path file) {
    return Formats.open(Bytes.read(file, Limits.FILE), Limits.FILE);
  }

  private static FileTable choose(Contents contents, Selection selection) {
    return contents.table(selection.key(), selection.xColumn(), Limits.FILE);
  }

  private static Matrix matrix(FileTable table) {
    List<Integer> columns = table.candidates();
    List<String> names = new ArrayList<>();
    for (int index : columns) {
      names.add(table.column(index).name());
    }
    double[][] rows = new double[table.rows()][];
    for (int row = 0; row < rows.length; row++) {
      rows[row] = table.row(row, columns);
    }
    boolean named = table.hasNames() && !names.get(0).equals("0");
    return new Matrix(named ? List.copyOf(names) : List.of(), rows);
  }

  private static List<String> inspect(Path file, Contents contents, Selection selection) {
    List<String> lines = new ArrayList<>(List.of("File: " + file, "Format: " + contents.format()));
    if (contents.hasKeys()) {
      lines.add("Arrays (--key):");
      contents.listing().forEach(item -> lines.add("  " + item));
    }
    try {
      FileTable table = choose(contents, selection);
      lines.add(
          "Shape: "
              + Words.count(table.rows(), "row")
              + " x "
              + Words.count(table.width(), "column"));
      lines.add("Columns (--column): " + table.listing());
      lines.add("As a run's own file: " + outcome(() -> OwnFile.read(table, selection)));
      lines.add("As a table of runs: " + outcome(() -> RunTable.read(table, selection)));
      if (!table.endsCleanly()) {
        lines.add("The last line has no newline: check that the file is whole.");
      }
    } catch (BadFile e) {
      lines.add("Not read: " + e.getMessage());
    }
    return lines;
  }

  private static String outcome(Supplier<Reading> reading) {
    try {
      return reading.get().description();
    } catch (BadFile e) {
      return "refused: " + e.getMessage();
    }
  }

  static <T extends @Nullable Object> T naming(String file, Supplier<T> reader) {
    try {
      return reader.get();
    } catch (BadFile e) {
      throw new FormatException(e).in(file);
    } catch (OutOfMemoryError e) {
      FormatException refusal =
          new FormatException("it does not fit in Java's heap. Split it, or raise -Xmx.");
      refusal.initCause(e);
      throw refusal.in(file);
    }
  }
}

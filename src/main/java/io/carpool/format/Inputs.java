package io.carpool.format;

import io.carpool.Internal;
import io.carpool.format.binary.Formats;
import io.carpool.format.table.BadFile;
import io.carpool.format.table.Bytes;
import io.carpool.format.table.Contents;
import io.carpool.format.table.Limits;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Reads users' files. Every fault is a {@link FormatException} that names the file. */
@Internal
public final class Inputs {
  private Inputs() {}

  /** A run's own file, as exactly one run. */
  public static Reading run(Path file, Selection selection) {
    return run(only(file), selection);
  }

  /** One run, joined from the files of its parts. */
  public static Reading run(List<RunFiles.PartFile> files, Selection selection) {
    return read(files, new JointReader(selection, Limits.FILE, true));
  }

  /** A run's own file that was uploaded, under the tighter limits of a shared service. */
  public static Reading run(String name, byte[] bytes, Selection selection) {
    Limits limits = Limits.UPLOAD;
    return naming(
        name,
        () ->
            new JointReader(selection, limits, true)
                .add(Formats.open(bytes, limits), "")
                .reading());
  }

  /** A table of many runs. A file that is evidently one run's own is refused. */
  public static Reading table(Path file, Selection selection) {
    return table(only(file), selection);
  }

  /** Many runs, joined by seed from a table for each part. */
  public static Reading table(List<RunFiles.PartFile> files, Selection selection) {
    return read(files, new JointReader(selection, Limits.FILE, false));
  }

  /** All the numbers of a file, or of its array {@code key}. */
  public static Matrix matrix(Path file, @Nullable String key) {
    return naming(
        file.toString(), () -> SettingFile.matrix(open(file).table(key, null, null, Limits.FILE)));
  }

  /** A few lines on what a file holds, and how it reads under this selection. */
  public static String inspect(Path file, Selection selection) {
    return inspect(only(file), selection);
  }

  /** The same for the files of a run's parts. */
  public static String inspect(List<RunFiles.PartFile> files, Selection selection) {
    return new Inspection(files, selection).text();
  }

  static Contents open(Path file) {
    return Formats.open(Bytes.read(file, Limits.FILE), Limits.FILE);
  }

  private static List<RunFiles.PartFile> only(Path file) {
    return List.of(new RunFiles.PartFile("", file.toString()));
  }

  private static Reading read(List<RunFiles.PartFile> files, JointReader reader) {
    for (RunFiles.PartFile file : files) {
      naming(file.path(), () -> reader.add(open(Path.of(file.path())), file.name()));
    }
    return naming(RunFiles.paths(files), reader::reading);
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

package io.carpool.cli.serving;

import io.carpool.cli.common.Environment;
import io.carpool.cli.common.Staging;
import io.carpool.stream.CannotStart;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.logging.ErrorManager;
import java.util.logging.FileHandler;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.logging.SimpleFormatter;
import java.util.stream.Stream;

/** A service's own folder: private to its user, and locked against a second service. */
final class DataFolder implements AutoCloseable {
  /** Below this, uploads are refused, before a failed write can stop the broker. */
  private static final long FEWEST_FREE_BYTES = 32 << 20;

  /** The part that holds the files of the embedded broker. */
  static final String BROKER = "kafka";

  private static final List<String> PARTS = List.of(BROKER, "state", "logs", "instances");
  private static final String LOCK = "lock";

  final Path root;
  private final FileChannel lock;

  DataFolder(Path named) {
    root = named.toAbsolutePath().normalize();
    try {
      makePrivate(root);
      lock =
          FileChannel.open(root.resolve(LOCK), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
      if (lock.tryLock() == null) {
        throw new CannotStart(
            "another service is using " + root + ". Use that one, or give another --data-dir");
      }
    } catch (IOException e) {
      throw unusable(e);
    }
  }

  /** The data folder of a service that is given none. */
  static Path usual() {
    return Environment.home().resolve(".carpool");
  }

  /** The folder of one of several instances that share an outside cluster. */
  static DataFolder ofInstance(Path shared, String instance) {
    try {
      makePrivate(shared);
    } catch (IOException e) {
      // Making the instance's own folder fails in the same way, and reports it.
    }
    return new DataFolder(shared.resolve("instances").resolve(instance));
  }

  Path part(String name) {
    try {
      Path part = root.resolve(name);
      Files.createDirectories(part);
      return restrict(part);
    } catch (IOException e) {
      throw unusable(e);
    }
  }

  boolean hasRoom() {
    return root.toFile().getUsableSpace() >= FEWEST_FREE_BYTES;
  }

  /** Sends all logging to three files of 10 MB in turn, and returns the current one. */
  Path startLog() {
    Path folder = part("logs");
    System.setProperty(
        "java.util.logging.SimpleFormatter.format", "%1$tF %1$tT.%1$tL %4$s %3$s: %5$s%6$s%n");
    try {
      String pattern = folder.toString().replace("%", "%%") + "/carpool.%g.log";
      FileHandler file = new FileHandler(pattern, 10 << 20, 3, true);
      file.setFormatter(new SimpleFormatter());
      // Uploads report a full disk. The logger would only add a stack trace.
      file.setErrorManager(
          new ErrorManager() {
            @Override
            public synchronized void error(String message, Exception cause, int code) {}
          });
      Logger all = Logger.getLogger("");
      all.setLevel(Environment.variable("CARPOOL_DEBUG") == null ? Level.WARNING : Level.INFO);
      all.addHandler(file);
      Thread.setDefaultUncaughtExceptionHandler(
          (thread, fault) -> all.log(Level.SEVERE, "Thread " + thread.getName() + " died", fault));
    } catch (IOException e) {
      throw unusable(e);
    }
    return folder.resolve("carpool.0.log");
  }

  @Override
  public void close() throws IOException {
    lock.close();
  }

  /** A folder that also holds the user's own files keeps its mode; our parts are private anyway. */
  private static void makePrivate(Path folder) throws IOException {
    if (!Files.isDirectory(folder)) {
      Files.createDirectories(folder);
    }
    try (Stream<Path> entries = Files.list(folder)) {
      if (entries
          .map(e -> String.valueOf(e.getFileName()))
          .allMatch(e -> PARTS.contains(e) || e.equals(LOCK))) {
        restrict(folder);
      }
    }
  }

  private static Path restrict(Path folder) {
    try {
      Files.setPosixFilePermissions(folder, PosixFilePermissions.fromString("rwx------"));
    } catch (IOException | UnsupportedOperationException notOurs) {
      // A mounted volume may belong to root, or have no modes at all.
    }
    return folder;
  }

  private CannotStart unusable(IOException cause) {
    return new CannotStart(
        "cannot keep data in "
            + root
            + " ("
            + Staging.reasonOf(cause)
            + "). Give a --data-dir that you can write, on a file system with locks");
  }
}

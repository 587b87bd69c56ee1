package io.carpool.cli.common;

import io.carpool.Internal;
import io.carpool.client.Failure;
import io.carpool.results.ResultFiles;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.FileChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.Comparator;
import java.util.Objects;
import java.util.stream.Stream;

/** Writes output in a hidden folder first and then moves it, so that no one sees half a result. */
@Internal
public final class Staging implements AutoCloseable {
  private final Path target;
  private final Path folder;
  private final Path fresh;

  /** If the path is a symbolic link, the link stays and what it points to is replaced. */
  public Staging(Path named) {
    try {
      target = Files.exists(named) ? named.toRealPath() : named.toAbsolutePath().normalize();
      Path parent = Objects.requireNonNullElse(target.getParent(), target);
      if (!Files.isDirectory(parent)) {
        Files.createDirectories(parent);
      }
      folder = Files.createTempDirectory(parent, ".carpool-");
      fresh = Files.createDirectory(folder.resolve("new"));
    } catch (IOException e) {
      throw cannotWrite(named, e);
    }
  }

  public static void deleteTree(Path root) throws IOException {
    try (Stream<Path> paths = Files.walk(root)) {
      for (Path path : paths.sorted(Comparator.reverseOrder()).toList()) {
        Files.deleteIfExists(path);
      }
    }
  }

  /** Writes or overwrites a file. An IOException comes from the writer's source, not the disk. */
  public Path write(String name, ResultFiles.Writer writer) throws IOException {
    Path file = fresh.resolve(name);
    try (OutputStream out = new BufferedOutputStream(new Disk(file), 64 << 10)) {
      writer.writeTo(out);
    }
    return file;
  }

  /** A file that was written. */
  public Path file(String name) {
    return fresh.resolve(name);
  }

  /** Flushes one of the files to the disk, and moves it to the target. */
  public void commitFile(String name) {
    try (FileChannel file = FileChannel.open(fresh.resolve(name), StandardOpenOption.WRITE)) {
      file.force(true);
      Files.move(fresh.resolve(name), target, StandardCopyOption.ATOMIC_MOVE);
    } catch (IOException e) {
      throw cannotWrite(target, e);
    }
  }

  /** Moves all the files to the target folder, replacing any folder that is there. */
  public void commitFolder() {
    Path old = folder.resolve("old");
    try {
      if (Files.exists(target)) {
        Files.move(target, old, StandardCopyOption.ATOMIC_MOVE);
      }
      try {
        Files.move(fresh, target, StandardCopyOption.ATOMIC_MOVE);
      } finally {
        if (Files.exists(old) && !Files.exists(target)) {
          Files.move(old, target, StandardCopyOption.ATOMIC_MOVE);
        }
      }
    } catch (IOException e) {
      throw cannotWrite(target, e);
    }
  }

  @Override
  public void close() {
    try {
      deleteTree(folder);
    } catch (IOException inUse) {
      // NFS keeps open files; the hidden folder does no harm.
    }
  }

  public static Failure cannotWrite(Path path, IOException cause) {
    return new Failure("cannot write " + path + " (" + reasonOf(cause) + "). Choose another place");
  }

  /** Java's own message for most faults of a file is only its path. */
  public static String reasonOf(IOException cause) {
    if (cause instanceof AccessDeniedException) {
      return "permission denied";
    }
    if (cause instanceof NoSuchFileException) {
      return "no such file or folder";
    }
    return cause instanceof FileSystemException named
        ? Objects.requireNonNullElse(named.getReason(), "a file is in the way")
        : String.valueOf(cause.getMessage());
  }

  /** Reports a failed write as a fault of the disk, so that it is not blamed on the download. */
  private final class Disk extends OutputStream {
    private final OutputStream out;

    Disk(Path file) {
      try {
        out = Files.newOutputStream(file);
      } catch (IOException e) {
        throw cannotWrite(target, e);
      }
    }

    @Override
    public void write(int value) {
      write(new byte[] {(byte) value}, 0, 1);
    }

    @Override
    public void write(byte[] bytes, int offset, int length) {
      try {
        out.write(bytes, offset, length);
      } catch (IOException e) {
        throw cannotWrite(target, e);
      }
    }

    @Override
    public void close() {
      try {
        out.close();
      } catch (IOException e) {
        throw cannotWrite(target, e);
      }
    }
  }
}

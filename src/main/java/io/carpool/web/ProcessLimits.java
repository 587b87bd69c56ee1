package io.carpool.web;

import com.sun.management.UnixOperatingSystemMXBean;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.charset.StandardCharsets;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.OptionalLong;

/** Reads the limits that the system sets on this process. A limit that is not known is absent. */
final class ProcessLimits {
  private static final long NONE = Integer.MAX_VALUE;

  private ProcessLimits() {}

  /** {@code ulimit -n}, after Java has raised it to the hard limit. */
  static long mostFiles() {
    return ManagementFactory.getOperatingSystemMXBean() instanceof UnixOperatingSystemMXBean unix
        ? unix.getMaxFileDescriptorCount()
        : NONE;
  }

  /** Files and sockets that are open now. */
  static long openFiles() {
    return ManagementFactory.getOperatingSystemMXBean() instanceof UnixOperatingSystemMXBean unix
        ? unix.getOpenFileDescriptorCount()
        : 0;
  }

  /**
   * How many threads this process can have on Linux. Both {@code ulimit -u} and a control group's
   * {@code pids.max} count the threads of other processes too, so those are taken off.
   *
   * @param root of the file system that has {@code proc} and {@code sys}
   */
  static long mostThreads(Path root) {
    Path self = root.resolve("proc/self");
    long own = number(self.resolve("status"), "Threads:").orElse(0);
    long most = number(self.resolve("limits"), "Max processes").orElse(NONE);
    if (most < NONE) {
      most -= threadsOfUser(root.resolve("proc"), self) - own;
    }
    for (String line : lines(self.resolve("cgroup"))) {
      // The lines are ID:CONTROLLERS:PATH, and version 2 of control groups names no controllers.
      String[] parts = line.split(":/?", 3);
      if (parts.length == 3 && (parts[1].isEmpty() || parts[1].equals("pids"))) {
        Path top = root.resolve("sys/fs/cgroup").resolve(parts[1]);
        for (Path group = top.resolve(parts[2]);
            group != null && group.startsWith(top);
            group = group.getParent()) {
          long others = number(group.resolve("pids.current"), "").orElse(own) - own;
          most = Math.min(most, number(group.resolve("pids.max"), "").orElse(NONE) - others);
        }
      }
    }
    return most;
  }

  private static long threadsOfUser(Path proc, Path self) {
    OptionalLong user = number(self.resolve("status"), "Uid:");
    long threads = 0;
    try (DirectoryStream<Path> processes = Files.newDirectoryStream(proc, "[0-9]*")) {
      for (Path process : processes) {
        List<String> status = lines(process.resolve("status"));
        if (number(status, "Uid:").equals(user)) {
          threads += number(status, "Threads:").orElse(0);
        }
      }
    } catch (IOException | DirectoryIteratorException e) {
      // The count so far is the best that is known.
    }
    return threads;
  }

  private static OptionalLong number(Path file, String label) {
    return number(lines(file), label);
  }

  /** The number that follows the label at the start of a line; empty for "unlimited" or "max". */
  private static OptionalLong number(List<String> lines, String label) {
    return lines.stream()
        .filter(line -> line.startsWith(label))
        .map(line -> line.substring(label.length()).strip().split("\\s", 2)[0])
        .filter(word -> word.matches("\\d{1,18}"))
        .mapToLong(Long::parseLong)
        .findFirst();
  }

  private static List<String> lines(Path file) {
    try {
      return Files.readAllLines(file, StandardCharsets.ISO_8859_1);
    } catch (IOException absent) {
      return List.of();
    }
  }
}

package io.carpool;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.TimeUnit;

/** A child process, with what it prints kept in files. Closing it kills it. */
public final class Program implements AutoCloseable {
  /** The packaged product, which integration tests run. */
  public static final Path CARPOOL = Path.of("target/dist/bin/carpool").toAbsolutePath();

  /** The Java that runs the tests. */
  public static final Path JAVA = Path.of(System.getProperty("java.home"), "bin", "java");

  /** The system property that gives a benchmark's commands longer than five minutes. */
  public static final String MOST_MINUTES = "carpool.test.minutes";

  private static final Set<Integer> PORTS_GIVEN = new HashSet<>();

  /** How a program ended. */
  public record Result(int exit, String out, String err) {
    /** Asserts success, and returns what it printed. */
    public String ok() {
      assertThat(exit).as("exit code; stderr: %s", err).isZero();
      return out;
    }
  }

  private final Process process;
  private final Path out;
  private final Path err;

  /** Starts a command; its words may be paths and numbers. */
  public Program(Map<String, String> environment, Object... command) {
    try {
      out = Files.createTempFile("carpool-test-", ".out");
      err = Files.createTempFile("carpool-test-", ".err");
      ProcessBuilder builder =
          new ProcessBuilder(Arrays.stream(command).map(String::valueOf).toList());
      builder.environment().keySet().removeIf(name -> name.startsWith("CARPOOL_"));
      builder
          .environment()
          .put("XDG_CACHE_HOME", Path.of("target/cache").toAbsolutePath().toString());
      builder.environment().putAll(environment);
      process = builder.redirectOutput(out.toFile()).redirectError(err.toFile()).start();
      process.getOutputStream().close();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Starts the product. */
  public static Program carpool(Map<String, String> environment, Object... arguments) {
    tuneOnce();
    List<Object> command = new ArrayList<>(Arrays.asList(arguments));
    command.add(0, CARPOOL);
    return new Program(environment, command.toArray());
  }

  /** As after an install. It saves seconds at each of the many starts that follow. */
  public static synchronized void tuneOnce() {
    File lib = new File("target/dist/lib");
    // Tests run in several processes.
    try (FileChannel lock = FileChannel.open(Path.of("target/tune.lock"), CREATE, WRITE)) {
      lock.lock();
      if (new File(lib, "carpool.jsa").lastModified()
          < new File(lib, "carpool.jar").lastModified()) {
        new Program(Map.of("JAVA_OPTS", ""), CARPOOL, "tune").finish().ok();
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** A port that is free, and below those that the system hands to outgoing connections. */
  public static synchronized int freePort() {
    Random random = new Random();
    while (true) {
      int port = 10_000 + random.nextInt(20_000);
      try (ServerSocket probe = new ServerSocket(port, 1, InetAddress.getLoopbackAddress())) {
        if (PORTS_GIVEN.add(probe.getLocalPort())) {
          return port;
        }
      } catch (IOException taken) {
        // Try another.
      }
    }
  }

  /** Waits for the end, for five minutes at most. */
  public Result finish() {
    try {
      boolean ended = process.waitFor(Integer.getInteger(MOST_MINUTES, 5), TimeUnit.MINUTES);
      assertThat(ended).as("ended; stderr: %s", err()).isTrue();
      return new Result(process.exitValue(), out(), err());
    } catch (InterruptedException e) {
      throw new IllegalStateException(e);
    } finally {
      close();
    }
  }

  /** Sends SIGTERM, and waits for the end. */
  public Result terminate() {
    process.destroy();
    return finish();
  }

  public boolean isAlive() {
    return process.isAlive();
  }

  public long pid() {
    return process.pid();
  }

  public String out() {
    return read(out);
  }

  public String err() {
    return read(err);
  }

  /** Sends SIGKILL, and waits for the end. */
  @Override
  public void close() {
    List<ProcessHandle> children = process.descendants().toList();
    process.destroyForcibly().onExit().join();
    children.forEach(ProcessHandle::destroyForcibly);
    out.toFile().delete();
    err.toFile().delete();
  }

  private static String read(Path file) {
    try {
      return Files.exists(file) ? Files.readString(file) : "";
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}

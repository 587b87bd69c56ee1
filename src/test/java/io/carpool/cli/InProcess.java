package io.carpool.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.carpool.Program;
import io.carpool.cli.common.Terminal;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.util.Arrays;

/** A terminal that keeps what is printed, for commands run in the test's own process. */
public final class InProcess {
  private final ByteArrayOutputStream out = new ByteArrayOutputStream();
  private final ByteArrayOutputStream err = new ByteArrayOutputStream();
  public final Terminal terminal;

  public InProcess(boolean watched) {
    terminal =
        new Terminal(new PrintStream(out, true, UTF_8), new PrintStream(err, true, UTF_8), watched);
  }

  static Program.Result carpool(Object... arguments) {
    return new InProcess(false).run(arguments);
  }

  Program.Result run(Object... arguments) {
    int exit =
        Main.run(terminal, Arrays.stream(arguments).map(String::valueOf).toArray(String[]::new));
    return new Program.Result(exit, out(), err());
  }

  public String out() {
    return out.toString(UTF_8);
  }

  public String err() {
    return err.toString(UTF_8);
  }
}

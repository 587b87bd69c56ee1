package io.carpool.stream;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.carpool.Example;
import io.carpool.campaign.BadInput;
import io.carpool.campaign.Setting;
import io.carpool.campaign.Settings;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class BackupTest {
  @TempDir Path folder;

  private static byte[] backup() throws IOException {
    List<Command> commands = new ArrayList<>();
    commands.add(
        new Command.Configure(
            "pk", Settings.NONE.with(Setting.TARGET_ERROR, 0.1).with(Setting.POOL, "separate")));
    Example.runs(100, 200).forEach(run -> commands.add(new Command.Add("pk", run, false)));
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    Backup.write(commands, bytes);
    return bytes.toByteArray();
  }

  @Test
  void shouldRefuseAFileThatIsCutAnywhereEvenBetweenBlocks() throws IOException {
    byte[] whole = backup();
    Path file = folder.resolve("pk.avro");
    assertThat(Backup.read(Files.write(file, whole))).hasSize(301);
    int blocks = 0;
    for (int end = 16; end < whole.length; end++) {
      boolean endsBlock =
          Arrays.equals(whole, end - 16, end, whole, whole.length - 16, whole.length);
      blocks += endsBlock ? 1 : 0;
      if (endsBlock || end % 9973 == 16) {
        Files.write(file, Arrays.copyOf(whole, end));
        assertThatThrownBy(() -> Backup.read(file))
            .isInstanceOf(BadInput.class)
            .hasMessageContaining("pk.avro");
      }
    }
    assertThat(blocks).isGreaterThan(2);
  }

  @Test
  void shouldRefuseAFileWithOneChangedValue() throws IOException {
    byte[] bytes = backup();
    bytes[bytes.length - 100] ^= 1;
    Path file = Files.write(folder.resolve("pk.avro"), bytes);

    assertThatThrownBy(() -> Backup.read(file)).hasMessageContaining("damaged");
  }
}

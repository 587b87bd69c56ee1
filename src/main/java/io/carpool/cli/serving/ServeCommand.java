package io.carpool.cli.serving;

import io.carpool.Internal;
import io.carpool.campaign.BadInput;
import io.carpool.cli.common.Subcommand;
import java.io.IOException;
import java.io.Reader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Properties;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    description = {
      "Run the service, on an embedded Kafka broker or an existing cluster.",
      "With CARPOOL_TOKEN set, every route but /health needs it."
    })
@Internal
public final class ServeCommand extends Subcommand {
  @Option(
      names = "--data-dir",
      paramLabel = "D",
      description = "Where the runs and the log are kept. Default: ~/.carpool.")
  private Path dataDir = DataFolder.usual();

  @Mixin private ListenOptions listen;

  @Option(
      names = "--kafka-port",
      paramLabel = "P",
      description = "Of the embedded broker, on loopback. Default: 9092; 0 takes any free one.")
  private int kafkaPort = 9092;

  @Option(
      names = "--bootstrap-servers",
      paramLabel = "S",
      description = "Use this cluster instead. Services on one cluster share its campaigns.")
  private @Nullable String servers;

  @Option(
      names = "--kafka-config",
      paramLabel = "FILE",
      description =
          "Kafka client properties for that cluster, such as TLS and SASL. Without a cluster,"
              + " properties of the embedded broker.")
  private @Nullable Path kafkaConfig;

  @Override
  public Integer call() throws InterruptedException {
    ListenOptions.checkPort("--kafka-port", kafkaPort);
    Map<String, String> config = readConfig();
    String cluster = servers == null ? config.get("bootstrap.servers") : servers;
    try (Service service = new Service(terminal)) {
      Service.Ready ready =
          service.start(dataDir, listen, new Service.Kafka(cluster, kafkaPort, config), () -> {});
      terminal.out().println("Carpool is ready at " + service.dashboard(""));
      terminal.out().println("  Kafka: " + ready.kafka());
      terminal.out().println("  Data:  " + ready.data());
      terminal.out().println("  Log:   " + ready.log());
      throw service.serve();
    }
  }

  private Map<String, String> readConfig() {
    Map<String, String> config = new HashMap<>();
    if (kafkaConfig == null) {
      return config;
    }
    try (Reader reader = Files.newBufferedReader(kafkaConfig)) {
      Properties properties = new Properties();
      properties.load(reader);
      properties.forEach(
          (key, value) ->
              config.put(key.toString().replace("\uFEFF", ""), value.toString().strip()));
      return config;
    } catch (IOException | IllegalArgumentException e) {
      throw new BadInput(
          kafkaConfig + ": it cannot be read as Java properties in UTF-8. Check the path");
    }
  }
}

package io.carpool.stream;

import io.carpool.Internal;
import io.carpool.stream.records.TopicNames;
import io.carpool.stream.topology.StreamFailureHandler;
import io.carpool.stream.workarounds.WorkaroundSettings;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Properties;
import java.util.function.Consumer;
import kafka.server.KafkaConfig;
import kafka.server.KafkaRaftServer;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.utils.Time;
import org.apache.kafka.common.utils.internals.Exit;
import org.apache.kafka.metadata.storage.Formatter;
import org.jspecify.annotations.Nullable;

/** A real Kafka broker in this process. It listens on loopback, and syncs every write to disk. */
@Internal
public final class EmbeddedBroker implements AutoCloseable {
  private static final String LOOPBACK = "127.0.0.1";
  private static final String LOGIN = "org.apache.kafka.common.security.plain.PlainLoginModule";

  private final KafkaRaftServer server;
  private final Map<String, String> clientConfig;

  private EmbeddedBroker(KafkaRaftServer server, Map<String, String> clientConfig) {
    this.server = server;
    this.clientConfig = clientConfig;
  }

  /**
   * Starts on the data in {@code folder}, or makes a new broker there.
   *
   * @param port 0 for any free one
   * @param token if given, every listener wants it as the SASL/PLAIN password of user carpool
   * @param overrides broker settings that take the place of ours
   * @param onFatalError is told the reason if the broker has to end the process
   */
  public static EmbeddedBroker start(
      Path folder,
      int port,
      @Nullable String token,
      Map<String, String> overrides,
      Consumer<String> onFatalError) {
    if (folder.toString().contains(",")) {
      throw new CannotStart(
          "Kafka cannot keep data in " + folder + ". Give a --data-dir with no comma in its path");
    }
    Exit.Procedure halt =
        (status, message) -> {
          onFatalError.accept(
              "the embedded broker has failed, most likely because it cannot write to "
                  + folder
                  + ". Free some disk space or quota, or raise ulimit -n, and start again; no"
                  + " acknowledged run is lost");
          Runtime.getRuntime().halt(1);
        };
    Exit.setHaltProcedure(halt);
    Exit.setExitProcedure(halt);
    int[] ports = freePorts(port);
    Properties config = config(folder, ports[0], ports[1]);
    Map<String, String> client = new HashMap<>();
    client.put("bootstrap.servers", LOOPBACK + ":" + ports[0]);
    if (token != null) {
      requireToken(token, config, client);
    }
    config.putAll(overrides);
    try {
      if (!Files.exists(folder.resolve("meta.properties"))) {
        format(folder);
      }
      KafkaRaftServer server =
          new KafkaRaftServer(KafkaConfig.fromProps(config, false), Time.SYSTEM);
      server.startup();
      return new EmbeddedBroker(server, client);
    } catch (Exception e) {
      String why =
          "the embedded broker cannot start in "
              + folder
              + ": "
              + StreamFailureHandler.rootMessage(e);
      boolean hasRuns = Files.exists(folder.resolve(TopicNames.RUNS + "-0"));
      throw new CannotStart(hasRuns ? why + ". " + salvageAdvice(folder) : why);
    }
  }

  /** How to get the runs out of a broker's folder that no service can start on, as a sentence. */
  public static String salvageAdvice(Path folder) {
    return "Run carpool salvage --data-dir '"
        + String.valueOf(folder.getParent()).replace("'", "'\\''")
        + "' to save the runs that can be read";
  }

  /** What a Kafka client needs to connect. */
  public Map<String, String> clientConfig() {
    return clientConfig;
  }

  @Override
  public void close() {
    server.shutdown();
    server.awaitShutdown();
  }

  /** The broker's port and one for the controller, which may differ at each start. */
  private static int[] freePorts(int port) {
    try (ServerSocket broker = new ServerSocket(port, 1, InetAddress.getLoopbackAddress());
        ServerSocket controller = new ServerSocket(0, 1, broker.getInetAddress())) {
      return new int[] {broker.getLocalPort(), controller.getLocalPort()};
    } catch (IOException e) {
      throw new CannotStart(
          "port " + port + " is taken. Choose another with --kafka-port (0 takes any free one)");
    }
  }

  private static void format(Path folder) throws Exception {
    new Formatter()
        .setPrintStream(
            new PrintStream(OutputStream.nullOutputStream(), false, StandardCharsets.UTF_8))
        .setNodeId(1)
        .setClusterId(Uuid.randomUuid().toString())
        .addDirectory(folder.toString())
        .setMetadataLogDirectory(folder.toString())
        .setControllerListenerName("CONTROLLER")
        .run();
  }

  private static Properties config(Path folder, int port, int controllerPort) {
    Properties config = new Properties();
    config.put("process.roles", "broker,controller");
    config.put("node.id", "1");
    config.put("log.dirs", folder.toString());
    String client = "CLIENT://" + LOOPBACK + ":" + port;
    config.put("listeners", client + ",CONTROLLER://" + LOOPBACK + ":" + controllerPort);
    config.put("advertised.listeners", client);
    config.put("listener.security.protocol.map", "CLIENT:PLAINTEXT,CONTROLLER:PLAINTEXT");
    config.put("inter.broker.listener.name", "CLIENT");
    config.put("controller.listener.names", "CONTROLLER");
    config.put("controller.quorum.voters", "1@" + LOOPBACK + ":" + controllerPort);

    // With no replicas, only an fsync makes an acknowledgement true.
    config.put("log.flush.interval.messages", "1");
    config.put("log.retention.ms", "-1");
    config.put("offsets.topic.replication.factor", "1");
    config.put("transaction.state.log.replication.factor", "1");
    config.put("transaction.state.log.min.isr", "1");
    config.put("share.coordinator.state.topic.replication.factor", "1");
    config.put("share.coordinator.state.topic.min.isr", "1");
    config.put("auto.create.topics.enable", "false");

    // Few partitions and small files make the broker start quickly.
    config.put("offsets.topic.num.partitions", "1");
    config.put("transaction.state.log.num.partitions", "1");
    config.put("group.initial.rebalance.delay.ms", "0");
    config.put("log.segment.bytes", Integer.toString(64 << 20));
    config.put("log.index.size.max.bytes", Integer.toString(256 << 10));

    // Few threads and little memory, since it shares a login node.
    config.put("log.cleaner.dedupe.buffer.size", Integer.toString(2 << 20));
    config.put("num.network.threads", "2");
    config.put("num.io.threads", "3");
    config.put("background.threads", "2");
    config.put("group.coordinator.threads", "1");
    config.putAll(WorkaroundSettings.forEmbeddedBroker());
    return config;
  }

  private static void requireToken(String token, Properties config, Map<String, String> client) {
    String password = '"' + token.replace("\\", "\\\\").replace("\"", "\\\"") + '"';
    String login = LOGIN + " required username=\"carpool\" password=" + password;
    config.put("listener.security.protocol.map", "CLIENT:SASL_PLAINTEXT,CONTROLLER:SASL_PLAINTEXT");
    config.put("sasl.enabled.mechanisms", "PLAIN");
    config.put("sasl.mechanism.inter.broker.protocol", "PLAIN");
    config.put("sasl.mechanism.controller.protocol", "PLAIN");
    String accepted = login + " user_carpool=" + password + ";";
    config.put("listener.name.client.plain.sasl.jaas.config", accepted);
    config.put("listener.name.controller.plain.sasl.jaas.config", accepted);
    client.put("security.protocol", "SASL_PLAINTEXT");
    client.put("sasl.mechanism", "PLAIN");
    client.put("sasl.jaas.config", login + ";");
  }
}

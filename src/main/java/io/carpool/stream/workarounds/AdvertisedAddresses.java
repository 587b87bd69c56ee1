package io.carpool.stream.workarounds;

import io.carpool.Internal;
import io.carpool.stream.scheduling.Uptime;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.ApiVersions;
import org.apache.kafka.clients.ClientUtils;
import org.apache.kafka.clients.Metadata;
import org.apache.kafka.clients.NetworkClient;
import org.apache.kafka.clients.admin.AdminClientConfig;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.Node;
import org.apache.kafka.common.internals.ClusterResourceListeners;
import org.apache.kafka.common.metrics.Metrics;
import org.apache.kafka.common.utils.Time;
import org.apache.kafka.common.utils.internals.LogContext;

/**
 * Finds the addresses that brokers advertise and that cannot be reached from here.
 *
 * <p>A Kafka client uses the bootstrap address only to learn the advertised ones. If those fail,
 * every public call times out without naming them, so this asks with Kafka's network client.
 */
@Internal
public final class AdvertisedAddresses {
  private static final int PATIENCE_MILLIS = 3000;

  private AdvertisedAddresses() {}

  /** Each as HOST:PORT. The list is empty too if no bootstrap server answers. */
  public static List<String> unreachable(Map<String, String> connection) {
    List<String> unreachable = new ArrayList<>();
    for (Node broker : brokers(connection)) {
      try (Socket socket = new Socket()) {
        socket.connect(new InetSocketAddress(broker.host(), broker.port()), PATIENCE_MILLIS);
      } catch (IOException e) {
        unreachable.add(broker.host() + ":" + broker.port());
      }
    }
    return unreachable;
  }

  private static List<Node> brokers(Map<String, String> connection) {
    LogContext log = new LogContext();
    try (Metrics metrics = new Metrics();
        Metadata metadata =
            new Metadata(100, 100, Long.MAX_VALUE / 2, log, new ClusterResourceListeners())) {
      AdminClientConfig config = new AdminClientConfig(connection);
      List<String> servers = config.getList("bootstrap.servers");
      ClientUtils.maybeBootstrapMetadataSynchronously(config, servers, metadata);
      try (NetworkClient client =
          ClientUtils.createNetworkClient(
              config,
              servers,
              metrics,
              "carpool",
              log,
              new ApiVersions(),
              Time.SYSTEM,
              1,
              metadata,
              null,
              null)) {
        long deadline = Uptime.millis() + PATIENCE_MILLIS;
        while (advertised(metadata).isEmpty() && Uptime.millis() < deadline) {
          client.poll(50, Time.SYSTEM.milliseconds());
        }
        return advertised(metadata);
      }
    } catch (KafkaException e) {
      return List.of();
    }
  }

  /** Kafka gives negative ids to the bootstrap servers. */
  private static List<Node> advertised(Metadata metadata) {
    return metadata.fetch().nodes().stream().filter(node -> node.id() >= 0).toList();
  }
}

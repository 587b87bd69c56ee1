package io.carpool.stream;

import io.carpool.stream.records.Avro;
import io.carpool.stream.records.TopicNames;
import io.carpool.campaign.Run;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import org.apache.avro.specific.SpecificRecord;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.TopologyTestDriver;
import org.apache.kafka.streams.state.KeyValueStore;
import org.awaitility.Awaitility;

/** The topology with no broker. The test driver has one partition, so there is one shard. */
final class Driver implements AutoCloseable {
  static final InputReader INPUT = new InputReader(Map.of(), "topic-id");

  final InstanceState host;
  private final TopologyTestDriver driver;

  Driver(long heap) {
    host = new InstanceState(heap);
    driver = new TopologyTestDriver(CampaignTopology.build(INPUT, host), new Properties());
  }

  Driver() {
    this(8L << 30);
  }

  void send(byte[] value) {
    driver
        .createInputTopic(TopicNames.RUNS, new ByteArraySerializer(), new ByteArraySerializer())
        .pipeInput(null, value, 1_800_000_000_000L);
  }

  void send(Command command) {
    send(Avro.encode(CommandCodec.toRecord(command)));
  }

  void send(String campaign, List<Run> runs) {
    runs.forEach(run -> send(new Command.Add(campaign, run, false)));
  }

  HostedCampaign campaign(String name) {
    return host.shards.get(0).campaign(name);
  }

  /** Lets the campaign finish its moments, its analysis and its writes. */
  View settled(String name) {
    HostedCampaign campaign = campaign(name);
    Awaitility.await()
        .pollInSameThread()
        .pollInterval(Duration.ofMillis(5))
        .atMost(Duration.ofMinutes(1))
        .until(
            () -> {
              driver.advanceWallClockTime(Duration.ofSeconds(1));
              View view = campaign.refresher.view();
              return view != null
                  && view.sequence() == campaign.sequence()
                  && view.report().analysed();
            });
    for (int i = 0; i < 20; i++) {
      driver.advanceWallClockTime(Duration.ofSeconds(1));
    }
    return campaign.refresher.view();
  }

  List<KeyValue<String, byte[]>> raw(String topic) {
    return driver
        .createOutputTopic(topic, new StringDeserializer(), new ByteArrayDeserializer())
        .readKeyValuesToList();
  }

  <T extends SpecificRecord> List<T> read(String topic, Class<T> type) {
    return raw(topic).stream()
        .filter(r -> r.value != null)
        .map(r -> Avro.decode(r.value, type))
        .toList();
  }

  KeyValueStore<String, byte[]> store(String name) {
    return driver.getKeyValueStore(name);
  }

  @Override
  public void close() {
    driver.close();
    host.close();
  }
}

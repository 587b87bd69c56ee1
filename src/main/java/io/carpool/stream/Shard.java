package io.carpool.stream;

import io.carpool.stream.stores.CampaignStore;
import io.carpool.stream.records.Avro;
import io.carpool.stream.records.TopicNames;
import io.carpool.stream.records.Position;
import io.carpool.avro.RoutedRecord;
import io.carpool.campaign.Footprint;
import io.carpool.campaign.Outcome;
import io.carpool.campaign.Run;
import io.carpool.campaign.Settings;
import java.util.Collection;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.kafka.streams.processor.api.ContextualProcessor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;

/**
 * The campaigns of one partition: carries out their commands in order, each once.
 *
 * <p>A receipt is given before the transaction commits. That is safe because the command is already
 * durable, and after a crash the same commands in the same order have the same outcomes.
 */
final class Shard extends ContextualProcessor<Integer, byte[], String, byte[]> {
  private static final String POSITION_KEY = "/position";

  private static final long BATCH_MILLIS = 80;

  /**
   * Names that have had only refusals are kept for their first run, but cannot be seen or deleted.
   */
  private static final int MOST_UNBORN = 10;

  private final InputReader input;
  private final InstanceState host;
  final WorkScheduler scheduler;
  private final Map<String, HostedCampaign> campaigns = new ConcurrentHashMap<>();
  private volatile Position position = Position.START;
  private volatile boolean closed;

  Shard(InputReader input, InstanceState host) {
    this.input = input;
    this.host = host;
    scheduler = new WorkScheduler(this::context, host.progress);
  }

  @Override
  public void init(ProcessorContext<String, byte[]> context) {
    super.init(context);
    // Streams reuses the processor when it revives a task, with stores that were rolled back.
    campaigns.clear();
    scheduler.clear();
    byte[] stored = runs().get(POSITION_KEY);
    position = stored == null ? Position.START : Position.decode(stored);
    CampaignStore.namesIn(runs()).forEach(this::hosted);
    scheduler.wakeIn(0);
    closed = false;
    host.shards.put(context.taskId().partition(), this);
    host.progress.raise();
  }

  @Override
  public void process(Record<Integer, byte[]> record) {
    RoutedRecord routed = Avro.decode(record.value(), RoutedRecord.class);
    if (position.hasRead(routed)) {
      return;
    }
    readMissed(routed);
    apply(routed, Router.commandOf(routed));
    if (routed.getRequest() == host.latestRequest) {
      scheduler.work();
    } else {
      scheduler.wakeIn(BATCH_MILLIS);
    }
  }

  @Override
  public void close() {
    closed = true;
    host.shards.values().remove(this);
    campaigns.values().forEach(HostedCampaign::close);
    campaigns.clear();
    scheduler.clear();
    host.progress.raise();
  }

  Position position() {
    return position;
  }

  boolean isClosed() {
    return closed;
  }

  @Nullable HostedCampaign campaign(String name) {
    return campaigns.get(name);
  }

  Collection<String> names() {
    return campaigns.keySet();
  }

  /** Throws {@link NoRoom} unless the heap has room for these runs and this change. */
  void admit(String name, Collection<Run> runs, Settings change) {
    HostedCampaign campaign = campaigns.get(name);
    // The smallest: one oversized run among good ones is kept aside, and needs no matrices.
    int bins = runs.stream().mapToInt(run -> run.values().length).min().orElse(0);
    long values = runs.stream().mapToLong(run -> run.values().length).sum();
    host.memory.admit(
        name,
        campaign == null
            ? Footprint.ofMatrices(bins, change)
            : campaign.matricesAfter(change, bins),
        Footprint.ofRuns(runs.size(), values) + Footprint.ofTables(change));
  }

  /**
   * The router cannot vouch for what came before its own start, and a broker can lose part of a
   * transaction (see {@link HangingTransactionAborter}). Such a stretch is read from the input itself.
   */
  private void readMissed(RoutedRecord routed) {
    long next = position.next(routed.getTopicId(), routed.getPartition());
    if (next < routed.getSince() && routed.getTopicId().equals(input.topicId())) {
      input.read(
          routed.getPartition(),
          next,
          routed.getSince(),
          missed -> {
            Command command = Router.commandOf(missed);
            if (Router.isFor(context().taskId().partition(), command)) {
              apply(missed, command);
            }
          });
    }
  }

  private void apply(RoutedRecord routed, Command command) {
    Receipt receipt = carryOut(command, routed);
    if (receipt instanceof Receipt.Refused refused) {
      reject(routed, command, refused.reason());
    }
    Position moved = position.after(routed);
    runs().put(POSITION_KEY, moved.encode());
    position = moved;
    CompletableFuture<Receipt> waiting = host.receipts.get(routed.getRequest());
    if (waiting != null) {
      waiting.complete(receipt);
    }
  }

  private Receipt carryOut(Command command, RoutedRecord routed) {
    if (command instanceof Command.Unreadable unreadable) {
      return new Receipt.Refused(unreadable.reason());
    }
    if (!(command instanceof Command.ForCampaign named)) {
      return new Receipt.Done(true);
    }
    String name = named.campaign();
    if (command instanceof Command.Delete) {
      return delete(name);
    }
    boolean creates = !(command instanceof Command.Refuse || command instanceof Command.Retract);
    if (!creates
        && !campaigns.containsKey(name)
        && campaigns.values().stream().filter(c -> !c.exists()).count() >= MOST_UNBORN) {
      return new Receipt.Refused(
          command instanceof Command.Refuse refuse ? refuse.reason() : "there is no such campaign");
    }
    // The service admits its own records before it sends them, and never goes back on that.
    if (routed.getRequest() == 0) {
      try {
        admitForeign(named);
      } catch (NoRoom e) {
        return new Receipt.Refused(String.valueOf(e.getMessage()));
      }
    }
    HostedCampaign campaign = hosted(name);
    if (command instanceof Command.Add add) {
      Outcome outcome = campaign.add(add.run(), add.replace(), routed.getTime());
      if (outcome == Outcome.CONFLICT) {
        reject(routed, command, "other values are already in for this seed");
      }
      return new Receipt.OfRun(outcome);
    }
    if (command instanceof Command.Retract retract) {
      return new Receipt.Done(
          campaign.retract(retract.role(), retract.seed(), retract.fingerprint()));
    }
    if (command instanceof Command.Refuse refuse) {
      campaign.refuse(refuse.role(), refuse.seed(), refuse.reason());
      return new Receipt.Refused(refuse.reason());
    }
    if (command instanceof Command.Configure configure) {
      campaign.configure(configure.change());
      return new Receipt.Done(true);
    }
    return collect(campaign, (Command.Part) command);
  }

  private void admitForeign(Command.ForCampaign command) {
    if (command instanceof Command.Add add) {
      admit(add.campaign(), Set.of(add.run()), Settings.NONE);
    } else if (command instanceof Command.Configure configure) {
      admit(configure.campaign(), Set.of(), configure.change());
    } else if (command instanceof Command.Part part) {
      long bytes = (Math.abs((long) part.chunk().getIndex()) + 1) * Router.LARGEST_VALUE;
      host.memory.admit(part.campaign(), 0, Footprint.ofTables(bytes));
    }
  }

  private Receipt collect(HostedCampaign campaign, Command.Part part) {
    byte[] whole = campaign.store.collect(part.chunk());
    if (part.chunk().getIndex() < part.chunk().getCount() - 1) {
      return new Receipt.Done(true);
    }
    if (CommandCodec.decode(whole) instanceof Command.Configure configure) {
      campaign.configure(configure.change());
      return new Receipt.Done(true);
    }
    return new Receipt.Refused(
        "the parts of these settings were mixed with others; send them again");
  }

  private Receipt delete(String name) {
    HostedCampaign campaign = campaigns.remove(name);
    if (campaign != null) {
      scheduler.remove(campaign);
      campaign.delete();
      host.reports.raise();
    }
    return new Receipt.Done(campaign != null && campaign.exists());
  }

  private void reject(RoutedRecord routed, Command command, String reason) {
    new OutputTopics(context()).rejected(routed, command, reason);
    host.rejected.incrementAndGet();
  }

  private HostedCampaign hosted(String name) {
    HostedCampaign campaign =
        campaigns.computeIfAbsent(name, unused -> new HostedCampaign(name, context(), host));
    scheduler.add(campaign);
    return campaign;
  }

  private KeyValueStore<String, byte[]> runs() {
    return context().getStateStore(TopicNames.RUNS_STORE);
  }
}

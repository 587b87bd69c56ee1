package io.carpool.web;

import io.carpool.Internal;
import io.carpool.campaign.BadInput;
import io.carpool.format.FormatException;
import io.carpool.stream.CannotStart;
import io.carpool.stream.Engine;
import io.carpool.stream.NoRoom;
import io.carpool.stream.Unavailable;
import io.javalin.Javalin;
import io.javalin.compression.CompressionStrategy;
import io.javalin.config.JavalinConfig;
import io.javalin.config.RoutesConfig;
import io.javalin.http.Context;
import io.javalin.http.HttpResponseException;
import java.io.IOException;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLSocketFactory;
import org.eclipse.jetty.server.AbstractConnectionFactory;
import org.eclipse.jetty.server.HttpConfiguration;
import org.eclipse.jetty.server.HttpConnectionFactory;
import org.eclipse.jetty.server.NetworkConnectionLimit;
import org.eclipse.jetty.server.SecureRequestCustomizer;
import org.eclipse.jetty.server.ServerConnector;
import org.eclipse.jetty.util.ssl.SslContextFactory;
import org.eclipse.jetty.util.thread.QueuedThreadPool;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The HTTP server. It listens before there is an engine, and answers 503 until then. */
@Internal
public final class Server implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Server.class);

  /**
   * How to listen.
   *
   * @param port 0 for any free one
   * @param hostNames what the Host header may say, besides localhost and addresses
   * @param peerTrust decides which certificates of other instances are trusted
   * @param diskHasRoom is asked before each upload
   */
  public record Options(
      String host,
      int port,
      Set<String> hostNames,
      @Nullable String token,
      @Nullable SSLContext tls,
      @Nullable SSLSocketFactory peerTrust,
      BooleanSupplier diskHasRoom) {}

  private volatile Capacity capacity = Capacity.ofThisProcess();
  private final QueuedThreadPool threads = threadPool(capacity.threads());
  private final RequestQueues queues = new RequestQueues(threads, () -> capacity);
  private final EventFeed events = new EventFeed(() -> capacity.eventReaders());
  private final org.eclipse.jetty.server.Server jetty;
  private final NetworkConnectionLimit connections;
  private volatile @Nullable Engine engine;
  private final Options options;
  final Javalin javalin;

  /** Prepares the server; {@link #listen} starts it. */
  public Server(Options options) {
    this.options = options;
    javalin = Javalin.create(config -> configure(config, options));
    jetty = javalin.jettyServer().server();
    connections = new NetworkConnectionLimit(capacity.connections(), jetty);
    jetty.addBean(connections);
  }

  /** Starts to listen, and returns the port. */
  public int listen() {
    try {
      int port = javalin.start().port();
      watchQueues();
      return port;
    } catch (RuntimeException e) {
      LOG.error("Cannot listen", e);
      throw new CannotStart(
          "cannot listen on "
              + options.host()
              + ", port "
              + options.port()
              + ": it is taken, or not this machine's. Choose another with --port or --host");
    }
  }

  /** From now on, answers from this engine. */
  public void attach(Engine engine) {
    capacity = capacity.withFilesRecounted();
    connections.setMaxNetworkConnectionCount(capacity.connections());
    this.engine = engine;
  }

  @Override
  public void close() {
    engine = null;
    events.close();
    javalin.stop();
  }

  private Engine engine() {
    Engine attached = engine;
    if (attached == null) {
      throw new Unavailable("the service is starting or stopping");
    }
    return attached;
  }

  private void configure(JavalinConfig config, Options options) {
    config.startup.showJavalinBanner = false;
    config.startup.showOldJavalinVersionWarning = false;
    config.startup.startupWatcherEnabled = false;
    config.http.compressionStrategy = CompressionStrategy.NONE;
    config.http.prefer405over404 = true;
    config.jetty.threadPool = threads;
    config.jetty.addConnector((server, http) -> connector(server, http, options));
    config.routes.before(this::closeIfCrowded);
    config.routes.before(new Guard(options.hostNames(), options.token())::check);
    new Routes(new Cluster(this::engine, options), events, queues, options.diskHasRoom())
        .addTo(config.routes);
    answerFaults(config.routes);
  }

  /** Connections that idle between requests must not keep new ones out. */
  private void closeIfCrowded(Context request) {
    if (connections.getNetworkConnectionCount() > capacity.keptAlive()) {
      request.header("Connection", "close");
    }
  }

  private void watchQueues() {
    queues.refuseExcess();
    jetty.getScheduler().schedule(this::watchQueues, 1, TimeUnit.SECONDS);
  }

  private static QueuedThreadPool threadPool(int most) {
    // Near the limit, all are started at once: the user's other programs could leave none later.
    QueuedThreadPool pool = new QueuedThreadPool(most, most < Capacity.MOST_THREADS ? most : 8);
    pool.setName("carpool-http");
    pool.setReservedThreads(0);
    return pool;
  }

  private static ServerConnector connector(
      org.eclipse.jetty.server.Server server, HttpConfiguration http, Options options) {
    SslContextFactory.Server tls = null;
    if (options.tls() != null) {
      tls = new SslContextFactory.Server();
      tls.setSslContext(options.tls());
      // The guard checks the Host header, which through an SSH tunnel is not the certificate's.
      http.addCustomizer(new SecureRequestCustomizer(false));
    }
    // One thread accepts and one selects, however many cores the machine has.
    ServerConnector connector =
        new ServerConnector(
            server,
            1,
            1,
            AbstractConnectionFactory.getFactories(tls, new HttpConnectionFactory(http)));
    connector.setHost(options.host());
    connector.setPort(options.port());
    // A Slurm array's jobs may all end in the same second. Those past the limit wait here.
    connector.setAcceptQueueSize(4096);
    return connector;
  }

  private static void answerFaults(RoutesConfig routes) {
    routes.exception(Refusal.class, (e, request) -> Answers.error(request, e.status, e));
    routes.exception(BadInput.class, (e, request) -> Answers.error(request, 400, e));
    routes.exception(FormatException.class, (e, request) -> Answers.error(request, 400, e));
    routes.exception(NoRoom.class, (e, request) -> Answers.error(request, 413, e));
    routes.exception(Unavailable.class, (e, request) -> Answers.error(request, 503, e));
    routes.exception(
        HttpResponseException.class,
        (e, request) -> {
          Refusal noRoute = new Refusal(e.getStatus(), "there is no such route. See /openapi.json");
          Answers.error(request, noRoute.status, noRoute);
        });
    routes.exception(
        IOException.class,
        (e, request) -> {
          LOG.debug("An answer broke off", e);
          Answers.error(request, 503, new Refusal(503, "the answer broke off. Ask again"));
        });
    routes.exception(
        Exception.class,
        (e, request) -> {
          // Only the path is logged, because the query may hold the token.
          LOG.error("{} {} failed", request.method(), request.path(), e);
          Answers.error(request, 500, new Refusal(500, "the service failed; see its log"));
        });
  }
}

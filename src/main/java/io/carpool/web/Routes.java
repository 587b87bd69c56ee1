package io.carpool.web;

import io.carpool.campaign.Names;
import io.carpool.campaign.Role;
import io.carpool.results.Json;
import io.carpool.results.StatusText;
import io.carpool.stream.LocalCampaign;
import io.javalin.config.RoutesConfig;
import io.javalin.http.Context;
import io.javalin.http.Handler;
import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import java.util.Map;
import java.util.function.BooleanSupplier;

/** Every route, and who serves it. A test holds this against {@code openapi.json}. */
final class Routes {
  private static final String CAMPAIGN = "/api/campaigns/{name}";
  private static final Duration READ_PATIENCE = Duration.ofSeconds(25);
  private static final Duration WRITE_PATIENCE = Duration.ofSeconds(90);

  private interface Read {
    void handle(Context request, LocalCampaign campaign) throws IOException;
  }

  private interface Write {
    void handle(Context request, LocalCampaign campaign, byte[] body) throws IOException;
  }

  private final Cluster cluster;
  private final EventFeed events;
  private final BooleanSupplier diskHasRoom;
  private final Bodies bodies = new Bodies();
  private final ReadRoutes reads = new ReadRoutes();

  Routes(Cluster cluster, EventFeed events, BooleanSupplier diskHasRoom) {
    this.cluster = cluster;
    this.events = events;
    this.diskHasRoom = diskHasRoom;
  }

  void addTo(RoutesConfig routes) {
    routes.before(cluster::refuseStrangers);
    routes.get("/", request -> resource(request, "/dashboard/", "index.html"));
    routes.get("/assets/{file}", r -> resource(r, "/dashboard/", r.pathParam("file")));
    routes.get(
        "/webjars/<file>", r -> resource(r, "/META-INF/resources/webjars/", r.pathParam("file")));
    routes.get("/openapi.json", request -> resource(request, "/", "openapi.json"));
    routes.get("/health", this::health);
    // Javalin would answer HEAD with 200, and never ask the handler.
    routes.head("/health", this::health);
    routes.get("/metrics", this::metrics);
    routes.get("/api/campaigns", this::list);
    routes.get("/api/events", request -> events.serve(request, cluster.engine(), cluster::reports));
    routes.get(Cluster.INSTANCE_ROUTE, request -> Answers.json(request, 200, cluster.here()));

    routes.get(CAMPAIGN, read(reads::status, READ_PATIENCE));
    routes.get(CAMPAIGN + "/events", this::campaignEvents);
    routes.get(CAMPAIGN + "/history", read(reads::history, READ_PATIENCE));
    routes.get(CAMPAIGN + "/figures", read(reads::figures, READ_PATIENCE));
    routes.get(CAMPAIGN + "/seeds", read(reads::seeds, READ_PATIENCE));
    routes.get(CAMPAIGN + "/backup", read(reads::backup, READ_PATIENCE));
    routes.get(CAMPAIGN + "/arrays/{file}", read(reads::file, ReadRoutes.LONGEST_ANALYSIS));
    routes.get(CAMPAIGN + "/files/{file}", read(reads::file, ReadRoutes.LONGEST_ANALYSIS));

    routes.put(CAMPAIGN, write(ChangeRoutes::configure, bodies.mostForSettings()));
    routes.delete(CAMPAIGN, read(ChangeRoutes::delete, WRITE_PATIENCE));
    routes.post(CAMPAIGN + "/runs", write(RunRoutes::post, Bodies.MOST_FOR_RUNS));
    routes.post(CAMPAIGN + "/retractions", write(ChangeRoutes::retractMany, Bodies.MOST_FOR_RUNS));
    for (Role role : Role.values()) {
      String run = CAMPAIGN + "/" + role.word() + "s/{seed}";
      routes.put(run, write((r, c, body) -> RunRoutes.put(r, c, body, role), Bodies.MOST_FOR_RUNS));
      routes.delete(run, read((r, c) -> ChangeRoutes.retractOne(r, c, role), WRITE_PATIENCE));
    }
  }

  private void health(Context request) {
    cluster.engine().checkReady();
    Answers.json(request, 200, Map.of("ready", true));
  }

  private void metrics(Context request) {
    Answers.text(request, ".txt", Metrics.scrape(cluster));
    request.contentType(Metrics.CONTENT_TYPE);
  }

  private void list(Context request) {
    if (ReadRoutes.wantsText(request)) {
      Answers.text(request, ".txt", StatusText.table(cluster.reports()));
    } else {
      Answers.text(request, ".json", Json.pretty(cluster.reports()));
    }
  }

  private void campaignEvents(Context request) {
    String name = Names.campaign(request.pathParam("name"));
    events.serve(request, cluster.engine(), () -> cluster.report(name));
  }

  /** A route with no body, served by the instance that has the campaign. */
  private Handler read(Read route, Duration patience) {
    return request -> {
      String name = Names.campaign(request.pathParam("name"));
      LocalCampaign campaign = cluster.engine().local(name);
      if (campaign == null) {
        cluster.forward(request, name, null, patience);
      } else {
        route.handle(request, campaign);
      }
    };
  }

  /** The same with a body of at most this many bytes. */
  private Handler write(Write route, int most) {
    return request -> {
      try {
        byte[] body = bodies.read(request, most);
        String name = Names.campaign(request.pathParam("name"));
        if (!diskHasRoom.getAsBoolean()) {
          throw new Refusal(
              507,
              "the service's disk is full, so nothing was stored. Free some and send it again");
        }
        LocalCampaign campaign = cluster.engine().local(name);
        if (campaign == null) {
          cluster.forward(request, name, body, WRITE_PATIENCE);
        } else {
          route.handle(request, campaign, body);
        }
      } finally {
        bodies.release(request);
      }
    };
  }

  private static void resource(Context request, String folder, String file) throws IOException {
    boolean plain = file.matches("([\\w-][\\w.-]*/)*[\\w-][\\w.-]*\\.(html|js|css|svg|json)");
    try (InputStream in = plain ? Routes.class.getResourceAsStream(folder + file) : null) {
      if (in == null) {
        throw new Refusal(404, "there is no such file");
      }
      request.contentType(Answers.typeOf(file)).result(in.readAllBytes());
    }
  }
}

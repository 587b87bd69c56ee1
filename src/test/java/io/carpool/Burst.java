package io.carpool;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.carpool.campaign.Run;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.util.ArrayList;
import java.util.List;

/** Requests that are all under way at once, as from a job array. Each has its own connection. */
public final class Burst implements AutoCloseable {
  private final List<Socket> sockets = new ArrayList<>();

  /** Sends a PUT for each run to a port of loopback, and reads no answer yet. */
  public Burst(int port, String campaign, List<Run> runs) throws IOException {
    for (Run run : runs) {
      String path = "/api/campaigns/" + campaign + "/" + run.role().word() + "s/" + run.seed();
      String body = Example.json(run.values());
      String head = " HTTP/1.1\r\nHost: localhost\r\nContent-Length: " + body.length();
      Socket socket = new Socket(InetAddress.getLoopbackAddress(), port);
      sockets.add(socket);
      socket.setSoTimeout(120_000);
      socket.getOutputStream().write(("PUT " + path + head + "\r\n\r\n" + body).getBytes(UTF_8));
    }
  }

  /** Waits for every answer, and closes its connection. The statuses are in the runs' order. */
  public List<Integer> statuses() throws IOException {
    List<Integer> statuses = new ArrayList<>();
    for (Socket socket : sockets) {
      try (socket) {
        byte[] start = socket.getInputStream().readNBytes("HTTP/1.1 200".length());
        statuses.add(Integer.valueOf(new String(start, UTF_8).substring("HTTP/1.1 ".length())));
      }
    }
    return statuses;
  }

  @Override
  public void close() throws IOException {
    for (Socket socket : sockets) {
      socket.close();
    }
  }
}

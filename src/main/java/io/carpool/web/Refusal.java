package io.carpool.web;

/** A request that gets this status, and this message as its {@code error}. */
final class Refusal extends RuntimeException {
  final int status;

  Refusal(int status, String message) {
    super(message, null, false, false);
    this.status = status;
  }

  static Refusal noCampaign(String name) {
    return new Refusal(404, "there is no campaign " + name + ". See carpool status");
  }
}

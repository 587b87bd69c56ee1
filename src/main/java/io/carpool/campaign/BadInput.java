package io.carpool.campaign;

/** A run, name or setting that cannot be used. The message gives the cause and the fix. */
public final class BadInput extends IllegalArgumentException {
  public BadInput(String message) {
    super(message);
  }

  @Override
  public String getMessage() {
    return String.valueOf(super.getMessage());
  }
}

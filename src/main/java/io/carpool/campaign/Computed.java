package io.carpool.campaign;

import io.carpool.estimate.NotComputable;
import org.jspecify.annotations.Nullable;

/** A value, or the reason why there is none yet. */
record Attempt<T>(@Nullable T value, String reason) {
  interface Source<T> {
    T get() throws NotComputable;
  }

  interface Sequel<T, R> {
    R apply(T value) throws NotComputable;
  }

  static <T> Attempt<T> of(Source<T> source) {
    try {
      return new Attempt<>(source.get(), "");
    } catch (NotComputable e) {
      return failed(e.reason());
    }
  }

  static <T> Attempt<T> failed(String reason) {
    return new Attempt<>(null, reason);
  }

  <R> Attempt<R> then(Sequel<T, R> sequel) {
    T present = value;
    return present == null ? failed(reason) : of(() -> sequel.apply(present));
  }

  /** The other, unless this one failed. */
  <R> Attempt<R> and(Attempt<R> other) {
    return value == null ? failed(reason) : other;
  }

  T get() throws NotComputable {
    if (value == null) {
      throw new NotComputable(reason);
    }
    return value;
  }
}

package io.carpool.format.binary;

import io.carpool.format.table.Limits;
import io.jhdf.api.Attribute;
import io.jhdf.api.Node;
import java.lang.reflect.Array;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * The attributes of HDF5 nodes. One that cannot be read is passed over, as the values do not need
 * it.
 */
final class Hdf5Attributes {
  private Hdf5Attributes() {}

  /**
   * The attributes that hold one value, as text. Those of the groups above the node apply to it
   * too.
   */
  static Map<String, String> singleValues(Node node) {
    Map<String, String> values = new HashMap<>();
    for (Node owner = node; owner != null; owner = owner.getParent()) {
      for (Attribute attribute : of(owner)) {
        try {
          if (attribute.getSize() == 1 && attribute.getSizeInBytes() <= 256) {
            Object data = attribute.getData();
            values.putIfAbsent(
                attribute.getName(),
                String.valueOf(data.getClass().isArray() ? Array.get(data, 0) : data));
          }
        } catch (RuntimeException unreadable) {
          // It is of a type that jhdf does not read.
        }
      }
    }
    return values;
  }

  static boolean has(Node node, String name) {
    return of(node).stream().anyMatch(attribute -> attribute.getName().equals(name));
  }

  /** The attributes that hold a list of several values. */
  static List<Attribute> lists(Node node, Limits limits) {
    List<Attribute> lists = new ArrayList<>();
    for (Attribute attribute : of(node)) {
      if (attribute.getDimensions().length == 1
          && attribute.getSize() > 1
          && attribute.getSize() <= limits.numbers()) {
        lists.add(attribute);
      }
    }
    return lists;
  }

  private static Collection<Attribute> of(Node node) {
    try {
      return node.getAttributes().values();
    } catch (RuntimeException unreadable) {
      return List.of();
    }
  }
}

package io.carpool.web;

import com.fasterxml.jackson.databind.JsonNode;
import io.carpool.campaign.BadInput;
import io.carpool.campaign.Part;
import io.carpool.campaign.Run;
import io.carpool.campaign.Shape;
import io.carpool.format.table.Parts;
import io.carpool.stream.Command;
import io.carpool.stream.LocalCampaign;
import io.carpool.stream.NoRoom;
import io.carpool.stream.Unavailable;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/**
 * The parts that joint runs come with. The first runs give the campaign its parts; later ones are
 * checked against them, and never change them while most runs have that number of bins.
 */
record RunParts(List<Part> parts) {

  /** The parts that the first item with any gives, as a list of {@code {"name", "bins"}}. */
  static RunParts of(JsonNode items) {
    List<String> names = new ArrayList<>();
    List<Integer> lengths = new ArrayList<>();
    for (JsonNode item : items) {
      if (item.hasNonNull("parts")) {
        for (JsonNode part : item.get("parts")) {
          int bins = part.path("bins").intValue();
          if (!part.path("name").isTextual()
              || bins < 1
              || bins > Run.MOST_BINS
              || names.size() == Run.MOST_BINS) {
            throw new BadInput(
                "\"parts\" must be a list such as [{\"name\": \"P0\", \"bins\": 40}, ...]");
          }
          names.add(part.get("name").asText());
          lengths.add(bins);
        }
        break;
      }
    }
    return new RunParts(names.size() < 2 ? List.of() : Parts.of(names, lengths));
  }

  /** Throws {@link BadInput} if the campaign's bins are divided or ordered in another way. */
  void check(LocalCampaign campaign) {
    if (!parts.isEmpty()) {
      Parts.requireSame(
          Part.of(campaign.settings(), Parts.bins(parts)),
          parts,
          "the campaign's",
          ", or clear the campaign's parts with carpool configure "
              + campaign.name()
              + " --reset parts");
    }
  }

  /** Gives the campaign these parts if they fit its runs, and it has none that do. */
  void record(LocalCampaign campaign) {
    try {
      Shape shape = parts.isEmpty() ? null : campaign.shape();
      if (shape != null
          && shape.bins() == Parts.bins(parts)
          && Part.of(campaign.settings(), shape.bins()).isEmpty()) {
        campaign.submit(
            List.of(new Command.Configure(campaign.name(), Parts.asSettings(parts))),
            Duration.ofSeconds(5));
      }
    } catch (Unavailable | NoRoom e) {
      // The runs are stored, and the next request will send the parts again.
    }
  }
}

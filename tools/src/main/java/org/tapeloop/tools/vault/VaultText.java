package org.tapeloop.tools.vault;

import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import org.tapeloop.appliance.vault.StoppedVault;
import org.tapeloop.text.Durations;
import org.tapeloop.text.Plurals;
import org.tapeloop.text.Sizes;
import org.tapeloop.vault.Damage;
import org.tapeloop.vault.VaultStatus;

/** What {@code tapeloop vault} prints for a person. */
final class VaultText {
    private static final int MAX_LISTED = 50;

    private VaultText() {}

    /** {@code compared} says whether there was a library to compare the vault with. */
    static String status(VaultStatus status, boolean compared) {
        List<String> lines = new ArrayList<>(List.of("Vault     " + status.location()));
        VaultStatus.Summary contents = status.contents();
        if (contents != null) {
            lines.add("Writer    " + contents.writer());
            lines.add("Holds     %s with %s, as of %s"
                    .formatted(
                            Plurals.count(contents.cartridges(), "cartridge"),
                            Sizes.round(contents.recordBytes()),
                            time(contents.newestEpochMillis())));
            lines.add("History   back to %s; old data is kept for %s"
                    .formatted(time(contents.oldestEpochMillis()), span(contents.retentionSeconds())));
        }
        if (status.problem() != null) {
            lines.add("Problem   " + status.problem());
        }
        if (status.missingObjects() > 0) {
            lines.add("Problem   " + loss(status));
        }
        if (!status.unsafe().isEmpty()) {
            String age = status.backlogAgeSeconds() == 0 ? "" : ", for up to " + status.backlogAgeSeconds() + " s";
            lines.add("Not safe  %s on %s%s"
                    .formatted(
                            Sizes.round(status.backlogBytes()),
                            Plurals.count(status.unsafe().size(), "cartridge"),
                            age));
            status.unsafe().stream()
                    .limit(MAX_LISTED)
                    .forEach(cartridge -> lines.add("  %-10s %9s  %s"
                            .formatted(
                                    cartridge.label(),
                                    Sizes.round(cartridge.bytes()),
                                    Objects.toString(cartridge.problem(), ""))
                            .stripTrailing()));
        } else if (compared && contents != null && status.problem() == null && status.missingObjects() == 0) {
            lines.add("Every cartridge is safe, as far as hosts have synced it.");
        }
        return String.join("\n", lines);
    }

    static String verified(StoppedVault.Verified found) {
        List<String> lines = lines(found.damage());
        lines.add("Read %s with %s%s."
                .formatted(
                        Plurals.count(found.cartridges(), "cartridge"),
                        Sizes.round(found.recordBytes()),
                        found.damage().isEmpty() ? ", and all is sound" : ""));
        return String.join("\n", lines);
    }

    static String copied(String label, String newLabel, List<Damage> damage) {
        List<String> lines = lines(damage);
        lines.add("Copied " + label + (label.equals(newLabel) ? "" : " as " + newLabel)
                + (damage.isEmpty() ? "." : ", but for those objects, which read as medium errors."));
        return String.join("\n", lines);
    }

    static String restored(StoppedVault.Restored restored, Path data) {
        List<String> lines = new ArrayList<>(restored.warnings());
        lines.add("Restored the %s library as of %s, with its names, %s and %s."
                .formatted(
                        restored.model(),
                        time(restored.epochMillis()),
                        Plurals.count(restored.drives(), "drive"),
                        Plurals.count(restored.cartridges(), "cartridge")));
        lines.add("Start it with tapeloop serve --data " + data + ", and the network options that it had.");
        return String.join("\n", lines);
    }

    static String loss(VaultStatus status) {
        return "at its last listing the store had lost " + Plurals.count(status.missingObjects(), "object")
                + "; run tapeloop vault verify";
    }

    private static List<String> lines(List<Damage> damage) {
        return damage.stream().map(VaultText::line).collect(Collectors.toCollection(ArrayList::new));
    }

    private static String line(Damage damage) {
        if (damage.objects() == 0) {
            return (damage.label().isEmpty() ? "The catalog" : damage.label()) + ": " + damage.cause();
        }
        return "%s, partition %d, objects %d to %d: %s"
                .formatted(
                        damage.label(),
                        damage.partition(),
                        damage.firstObject(),
                        damage.firstObject() + damage.objects() - 1,
                        damage.cause());
    }

    /** To the millisecond, so that it can be given to {@code --at}. */
    private static Instant time(long epochMillis) {
        return Instant.ofEpochMilli(epochMillis);
    }

    private static String span(long seconds) {
        Duration time = Duration.ofSeconds(seconds);
        return time.equals(Duration.ofDays(time.toDays()))
                ? Plurals.count(time.toDays(), "day")
                : Durations.format(time);
    }
}

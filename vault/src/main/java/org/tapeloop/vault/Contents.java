package org.tapeloop.vault;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.tapeloop.tape.cartridge.Holding;
import org.tapeloop.vault.format.CartridgeEntry;
import org.tapeloop.vault.format.Commit;
import org.tapeloop.vault.format.Head;
import org.tapeloop.vault.format.Repository;
import org.tapeloop.vault.format.State;

/**
 * The catalog as one commit left it: the library's identity, where its cartridges are, and their states.
 *
 * @param last that commit; null in a vault that has none
 * @param sinceBase how many commits have followed the last full one
 */
public record Contents(@Nullable Commit last, int sinceBase, Map<String, byte[]> entries) {
    static Contents at(Repository repository, long number) throws IOException {
        Map<String, byte[]> entries = new ConcurrentHashMap<>();
        if (number == 0) {
            return new Contents(null, 0, entries);
        }
        Commit last = repository.commit(number);
        int sinceBase = 0;
        for (Commit commit = last; ; commit = repository.commit(commit.parent())) {
            commit.entries().forEach(entries::putIfAbsent);
            if (commit.isFull()) {
                entries.values().removeIf(value -> value.length == 0);
                return new Contents(last, sinceBase, entries);
            }
            sinceBase++;
        }
    }

    /** That of the last commit, which there must be. */
    public Instant time() {
        return requireNonNull(last).time();
    }

    public Optional<CartridgeEntry> cartridge(String label) {
        return Optional.ofNullable(entries.get(Commit.CARTRIDGE + label)).map(CartridgeEntry::decode);
    }

    /** Whether it has the cartridge just as that folder does. */
    boolean has(String label, Holding holding, Receipts receipts) {
        Optional<CartridgeEntry> entry = cartridge(label);
        Optional<State> confirmed = receipts.confirmedBy(entry);
        return entry.isPresent()
                && entry.get().hasManifestOf(holding.snapshot())
                && (entry.get().state() == 0 || (confirmed.isPresent() && confirmed.equals(receipts.newest())));
    }

    /** Those of the cartridges that have a state, in order. */
    public List<String> labels() {
        return labelsOf(Commit.CARTRIDGE);
    }

    /** As {@link Commit#MISSING}. */
    OptionalLong missingObjects() {
        byte[] count = entries.get(Commit.MISSING);
        return count == null
                ? OptionalLong.empty()
                : OptionalLong.of(ByteBuffer.wrap(count).getLong());
    }

    /** The numbers of the cartridges' states. */
    Set<Long> states() {
        return labels().stream()
                .flatMap(label -> cartridge(label).stream())
                .map(CartridgeEntry::state)
                .collect(Collectors.toSet());
    }

    /** Null if there is no commit. */
    VaultStatus.@Nullable Summary summary(Head head, Instant oldest) {
        LongSummaryStatistics used = entries.entrySet().stream()
                .filter(entry -> entry.getKey().startsWith(Commit.CARTRIDGE))
                .mapToLong(entry -> CartridgeEntry.usedBytesIn(entry.getValue()))
                .summaryStatistics();
        return last == null
                ? null
                : new VaultStatus.Summary(
                        head.writer().describe(),
                        (int) used.getCount(),
                        used.getSum(),
                        last.time().toEpochMilli(),
                        oldest.toEpochMilli(),
                        head.retention().toSeconds());
    }

    public Inventory inventory() {
        Map<String, String> places = new HashMap<>();
        labelsOf(Commit.PLACE).forEach(label -> places.put(label, text(Commit.PLACE + label)));
        return new Inventory(text(Commit.IDENTITY), places);
    }

    private List<String> labelsOf(String prefix) {
        return entries.keySet().stream()
                .filter(key -> key.startsWith(prefix))
                .map(key -> key.substring(prefix.length()))
                .sorted()
                .toList();
    }

    private String text(String key) {
        return new String(entries.getOrDefault(key, new byte[0]), StandardCharsets.UTF_8);
    }
}

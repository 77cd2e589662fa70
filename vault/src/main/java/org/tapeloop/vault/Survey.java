package org.tapeloop.vault;

import java.io.IOException;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.tapeloop.tape.cartridge.CartridgeStore;
import org.tapeloop.tape.cartridge.Holding;
import org.tapeloop.tape.cartridge.Position;
import org.tapeloop.tape.cartridge.Ranges;
import org.tapeloop.vault.format.CartridgeEntry;
import org.tapeloop.vault.format.Commit;
import org.tapeloop.vault.format.Repository;
import org.tapeloop.vault.format.State;

/**
 * Compares the cartridges' folders with the catalog, by their receipts and without a request, to find what the {@link
 * Uploader} has to send. It runs on the uploader's thread. A folder that cannot be read counts as unsafe, and its upload
 * then reports the cause.
 */
final class Survey {
    private final CartridgeStore cartridges;
    private final Repository repository;
    private final Catalog catalog;
    private final Backlog backlog;
    private final Cache cache;
    private final Repairs repairs;

    /** For each cartridge of the backlog, the ticket of the last change that its size there reflects. */
    private final Map<String, Long> measured = new HashMap<>();

    /** Cartridges that read evicted records, or may come to, through a receipt whose state the catalog does not have. */
    private final Set<String> unconfirmedReceipts = new HashSet<>();

    Survey(
            CartridgeStore cartridges,
            Repository repository,
            Catalog catalog,
            Backlog backlog,
            Cache cache,
            Repairs repairs) {
        this.cartridges = cartridges;
        this.repository = repository;
        this.catalog = catalog;
        this.backlog = backlog;
        this.cache = cache;
        this.repairs = repairs;
    }

    Receipts receipts(Holding holding) {
        return new Receipts(repository.vault(), holding);
    }

    /** The state in the vault that an upload of the cartridge may build on. */
    Optional<State> base(String label, Holding holding, Contents contents) {
        return repairs.keepsNothing(label)
                ? Optional.empty()
                : receipts(holding).confirmedBy(contents.cartridge(label));
    }

    /** Whether the catalog has the cartridge as its folder does. The cache learns of one that it has. */
    boolean isSafe(String label, Contents contents) {
        if (repairs.isDue(label)) {
            return false;
        }
        try {
            Holding holding = cartridges.holding(label);
            Receipts receipts = receipts(holding);
            receipts.confirmedBy(contents.cartridge(label))
                    .filter(state ->
                            holding.missingBytes() < state.snapshot().facts().usedBytes())
                    .ifPresent(state -> cache.offer(label, state.number()));
            return contents.has(label, holding, receipts);
        } catch (IOException e) {
            return false;
        }
    }

    /** The best guess at {@link #isSafe} while the catalog cannot be read. */
    boolean hasReceiptOfItsState(String label) {
        try {
            Holding holding = cartridges.holding(label);
            return holding.snapshot().isNew()
                    || receipts(holding)
                            .newest()
                            .filter(state -> Arrays.equals(
                                    state.snapshot().content(),
                                    holding.snapshot().content()))
                            .isPresent();
        } catch (IOException e) {
            return false;
        }
    }

    /** Whether the folder has evicted records that only this vault can give back. */
    boolean needsVault(String label) {
        try {
            Holding holding = cartridges.holding(label);
            return holding.missingBytes() > 0 && receipts(holding).newest().isPresent();
        } catch (IOException e) {
            return false;
        }
    }

    /** As {@link Repairs#plan}, for a cartridge whose folder has the receipt of its state in the catalog. */
    boolean planRepair(String label, Contents contents, NumberSet missing, NumberSet replaced) throws IOException {
        Holding holding;
        try {
            holding = cartridges.holding(label);
        } catch (IOException e) {
            return false;
        }
        Optional<State> copied = receipts(holding).confirmedBy(contents.cartridge(label));
        return copied.isPresent() && repairs.plan(label, copied.get(), holding.evictedTo(), missing, replaced);
    }

    /**
     * The catalog's entries for those of the cartridges whose folders have been renamed or copied: each has the receipt of
     * a state that the catalog has under another label, and can share that state.
     */
    Map<String, byte[]> relabelled(Collection<String> labels, Contents contents) {
        Map<String, byte[]> entries = new HashMap<>();
        Set<Long> present = null;
        for (String label : labels) {
            Receipts receipts;
            try {
                receipts = receipts(cartridges.holding(label));
            } catch (IOException e) {
                continue;
            }
            if (receipts.newest().isPresent()
                    && receipts.confirmedBy(contents.cartridge(label)).isEmpty()) {
                present = present == null ? contents.states() : present;
                receipts.newestOf(present::contains)
                        .ifPresent(state -> entries.put(
                                Commit.CARTRIDGE + label,
                                CartridgeEntry.of(state.number(), state.snapshot())
                                        .encode()));
            }
        }
        return entries;
    }

    /** Finds how much the vault lacks of each cartridge that has changed. */
    void measure() {
        Map<String, Backlog.Item> items = backlog.cartridges();
        measured.keySet().retainAll(items.keySet());
        unconfirmedReceipts.retainAll(items.keySet());
        items.forEach((label, item) -> {
            if (!Objects.equals(measured.put(label, item.latest()), item.latest())) {
                try {
                    backlog.measure(
                            label,
                            cartridges.holding(label).snapshot().isNew()
                                    ? 0
                                    : cartridges.visit(label, this::lackingBytes));
                } catch (IOException e) {
                    measured.remove(label);
                }
            }
        });
    }

    private long lackingBytes(Ranges cartridge) throws IOException {
        Holding holding = cartridge.holding();
        Optional<State> newest = receipts(holding).newest();
        Contents contents = catalog.contents();
        Optional<State> copied = contents == null ? newest : base(cartridge.label(), holding, contents);
        boolean mayHaveHoles = holding.missingBytes() > 0 || copied.isPresent();
        if (mayHaveHoles && (contents == null || !copied.equals(newest))) {
            unconfirmedReceipts.add(cartridge.label());
        }
        return bytesSince(copied, cartridge);
    }

    /** The synced records that a cartridge has and a copy of it has not. */
    static long bytesSince(Optional<State> copied, Ranges cartridge) throws IOException {
        List<Position> unchanged = copied.isEmpty()
                ? List.of()
                : cartridge.unchangedSince(copied.get().snapshot());
        return cartridge.holding().snapshot().facts().usedBytes()
                - unchanged.stream().mapToLong(Position::offset).sum();
    }

    /** A cartridge whose folder may need objects that the catalog does not name, so that none may be deleted. */
    Optional<String> unconfirmedReceipt() {
        return unconfirmedReceipts.stream().findAny();
    }

    void receiptKept(String label) {
        unconfirmedReceipts.add(label);
    }

    /** The catalog now has the state of the cartridge's newest receipt. */
    void confirmed(String label) {
        measured.remove(label);
        unconfirmedReceipts.remove(label);
        repairs.done(label);
    }
}

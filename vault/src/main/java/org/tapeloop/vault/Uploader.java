package org.tapeloop.vault;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.tapeloop.tape.cartridge.CartridgeException;
import org.tapeloop.tape.cartridge.CartridgeStore;
import org.tapeloop.tape.cartridge.Position;
import org.tapeloop.tape.cartridge.Receipt;
import org.tapeloop.tape.cartridge.Snapshot;
import org.tapeloop.tape.cartridge.Stretch;
import org.tapeloop.text.Causes;
import org.tapeloop.vault.format.CartridgeEntry;
import org.tapeloop.vault.format.Commit;
import org.tapeloop.vault.format.State;
import org.tapeloop.vault.store.VaultException;

/**
 * Brings the vault up to date, a round at a time and on one thread. A round copies the cartridges of the {@link Backlog},
 * the nearest to being done first, and commits those that are whole together with the inventory.
 */
final class Uploader {
    private static final Logger LOG = LoggerFactory.getLogger(Uploader.class);

    private final CartridgeStore cartridges;
    private final Inventory.Source library;
    private final Lease lease;
    private final Catalog catalog;
    private final Backlog backlog;
    private final Cache cache;
    private final Environment environment;
    private final Repairs repairs;
    private final Survey survey;
    private final Map<String, Upload> uploads = new HashMap<>();

    /** The ticket of the last sync, and of the last one for which every cartridge has been compared with the catalog. */
    private volatile long syncAsked;

    private long syncScanned;
    private boolean estimated;
    private @Nullable Inventory committed;

    /** A draft, and the moment at which its cartridge was as the draft has it. */
    private record Upload(Draft draft, Backlog.Mark seen) {}

    /** What a round will commit, and what is then safe. */
    private record Batch(Map<String, byte[]> changes, Map<String, Backlog.Mark> confirmed) {}

    /**
     * A cartridge's present state, and how far it is unchanged since the draft that is under way, or else since its base.
     *
     * @param base null with a draft, or if the vault has nothing to build on
     */
    private record Later(
            Snapshot snapshot,
            List<Position> unchanged,
            @Nullable Draft begun,
            @Nullable State base) {}

    Uploader(
            CartridgeStore cartridges,
            Inventory.Source library,
            Lease lease,
            Catalog catalog,
            Backlog backlog,
            Cache cache,
            Environment environment) {
        this.cartridges = cartridges;
        this.library = library;
        this.lease = lease;
        this.catalog = catalog;
        this.backlog = backlog;
        this.cache = cache;
        this.environment = environment;
        repairs = new Repairs(lease.repository());
        survey = new Survey(cartridges, lease.repository(), catalog, backlog, cache, repairs);
        syncAsked = backlog.add(Backlog.LIBRARY);
    }

    /** Before the first round, as {@link Repairs#resend}. */
    void resend(Collection<String> labels, boolean salvage) {
        repairs.resend(labels, salvage);
    }

    /** Has those of these lost objects sent again whose records the disk still has, and returns how many they are. */
    long repair(NumberSet missing) throws IOException {
        Contents contents = catalog.open();
        NumberSet replaced = new NumberSet();
        for (String label : missing.size() > 0 ? contents.labels() : repairs.planned()) {
            if (survey.planRepair(label, contents, missing, replaced)) {
                if (repairs.isDue(label)) {
                    LOG.warn("The vault has lost a part of cartridge {}, which is sent again from this disk", label);
                }
                cache.offer(label, 0);
                uploads.remove(label);
                backlog.add(label);
            }
        }
        return replaced.size();
    }

    boolean isRepairing() {
        return !repairs.planned().isEmpty();
    }

    /** From any thread: has the next round look at everything, and returns the ticket to wait for. */
    long requestSync() {
        synchronized (backlog) {
            syncAsked = backlog.add(Backlog.LIBRARY);
            return syncAsked;
        }
    }

    /** Objects up to this number are garbage unless the history has them. It is 0 while that is not safe to say. */
    long collectableThrough() throws IOException {
        Contents contents = catalog.open();
        takeUp(strays(library.read(false)), contents, backlog.now());
        Optional<String> waiting = survey.unconfirmedReceipt();
        if (waiting.isPresent()) {
            LOG.warn("Old data stays in the vault until cartridge {} has been sent", waiting.get());
            return 0;
        }
        return uploads.values().stream()
                .mapToLong(upload -> upload.draft().numbersAbove())
                .min()
                .orElse(lease.lastNumber());
    }

    /**
     * Returns whether it has copied enough for another round to follow at once.
     *
     * @throws IOException if the store or the inventory fails. A cartridge's own fault is only noted in the backlog
     */
    boolean round() throws IOException {
        Backlog.Mark start = backlog.now();
        long asked = syncAsked;
        Inventory inventory = library.read(asked != syncScanned);
        if (!inventory.equals(committed)) {
            backlog.addSince(Backlog.LIBRARY, start);
        }
        Contents found = reach(inventory);
        if (backlog.items().isEmpty()) {
            return false;
        }
        lease.check();
        Inventory before = committed != null ? committed : found.inventory();
        Backlog.Item libraryItem = backlog.item(Backlog.LIBRARY);
        if (libraryItem != null) {
            Set<String> labels = new TreeSet<>(inventory.places().keySet());
            labels.addAll(found.labels());
            if (asked == syncScanned) {
                labels.removeIf(label ->
                        before.places().containsKey(label) && inventory.places().containsKey(label));
            }
            if (asked != syncScanned
                    || !inventory.places().keySet().containsAll(before.places().keySet())) {
                labels.addAll(strays(inventory));
            }
            takeUp(labels, found, libraryItem.oldest());
            syncScanned = asked;
        }
        Batch batch = new Batch(inventory.changesSince(before), new HashMap<>(Map.of(Backlog.LIBRARY, start)));
        long sent = copy(inventory, catalog.open(), batch);
        committed = null; // a commit that fails may still take effect
        catalog.commit(batch.changes());
        committed = inventory;
        batch.confirmed().forEach(this::confirm);
        survey.measure();
        return sent >= environment.segmentBytes();
    }

    /** Folders that were renamed or copied under a running library. It does not know them, but the vault has their records. */
    private List<String> strays(Inventory inventory) throws IOException {
        return library.folders().stream()
                .filter(label -> !inventory.places().containsKey(label) && survey.needsVault(label))
                .toList();
    }

    /** Adds those of the cartridges that are not safe to the backlog. */
    private void takeUp(Collection<String> labels, Contents contents, Backlog.Mark since) throws IOException {
        List<String> unsafe =
                labels.stream().filter(label -> !survey.isSafe(label, contents)).toList();
        unsafe.forEach(label -> backlog.addSince(label, since));
        // At once, so that an old label leaves the catalog only when the new one is there.
        catalog.commit(survey.relabelled(unsafe, contents));
        survey.measure();
    }

    /** Opens the catalog, for what has to be done before the first round. */
    Contents reach() throws IOException {
        return reach(library.read(false));
    }

    /** Opens the catalog. While that cannot be done, the receipts alone give the size of the backlog. */
    private Contents reach(Inventory inventory) throws IOException {
        survey.measure();
        try {
            return catalog.open();
        } catch (IOException e) {
            if (!estimated && catalog.contents() == null) {
                estimated = true;
                inventory.places().keySet().stream()
                        .filter(label -> !survey.hasReceiptOfItsState(label))
                        .forEach(backlog::add);
                survey.measure();
            }
            throw e;
        }
    }

    private long copy(Inventory inventory, Contents contents, Batch batch) throws IOException {
        Map<String, Backlog.Item> items = backlog.cartridges();
        List<String> labels = new ArrayList<>(items.keySet());
        labels.sort(Comparator.comparingLong(
                label -> requireNonNull(items.get(label)).bytes()));
        long sent = 0;
        for (int next = 0; next < labels.size() && sent < environment.roundBytes(); next++) {
            String label = labels.get(next);
            try {
                sent += copy(label, inventory, contents, batch, environment.roundBytes() - sent);
                backlog.setProblem(label, null);
            } catch (VaultException e) {
                if (e.problem() != VaultException.Problem.LOST) {
                    throw e;
                }
                fail(label, e);
            } catch (IOException e) {
                if (!(e instanceof CartridgeException refusal
                        && refusal.problem() == CartridgeException.Problem.IN_USE)) {
                    fail(label, e);
                }
            }
        }
        return sent;
    }

    private void fail(String label, IOException cause) {
        if (backlog.setProblem(label, Causes.withPath(cause))) {
            LOG.error("Cartridge {} cannot go to the vault: {}", label, Causes.withPath(cause));
        }
    }

    private long copy(String label, Inventory inventory, Contents contents, Batch batch, long maxBytes)
            throws IOException {
        Backlog.Mark seen = backlog.now();
        if (backlog.takeReplaced(label)) {
            uploads.remove(label);
        }
        if (!cartridges.contains(label)) {
            if (!inventory.places().containsKey(label)) {
                batch.changes().put(Commit.CARTRIDGE + label, new byte[0]);
                batch.confirmed().put(label, seen);
            } else if (!library.read(false).places().containsKey(label)) {
                backlog.add(Backlog.LIBRARY); // it has just been deleted, and the next round has that inventory
            } else {
                // It has not been deleted, so the vault keeps its last copy.
                throw new IOException(
                        "it has no folder; put that back, or run tapeloop vault copy or tapeloop cartridge delete");
            }
            return 0;
        }
        if (!uploads.containsKey(label) && needsNoDraft(label, contents, batch)) {
            batch.confirmed().put(label, seen);
            return 0;
        }
        Upload upload = aim(label, contents, seen);
        Draft draft = upload.draft();
        long sent = draft.upload((partition, from) -> read(label, draft, partition, from), maxBytes);
        Optional<State> whole = draft.finish();
        if (whole.isPresent() && keepReceipt(label, whole.get(), contents)) {
            batch.changes()
                    .put(
                            Commit.CARTRIDGE + label,
                            CartridgeEntry.of(whole.get().number(), draft.snapshot())
                                    .encode());
            batch.confirmed().put(label, upload.seen());
        }
        return sent;
    }

    private boolean needsNoDraft(String label, Contents contents, Batch batch) {
        if (survey.isSafe(label, contents)) {
            return true;
        }
        try {
            Snapshot snapshot = cartridges.holding(label).snapshot();
            boolean blank = CartridgeEntry.needsNoState(snapshot);
            if (blank) {
                batch.changes()
                        .put(
                                Commit.CARTRIDGE + label,
                                CartridgeEntry.of(0, snapshot).encode());
            }
            return blank;
        } catch (IOException e) {
            return false; // a drive may be writing the manifests, and a visit waits for it
        }
    }

    /** The upload that is under way if its state can still be read, or else one of the present state. */
    private Upload aim(String label, Contents contents, Backlog.Mark seen) throws IOException {
        Upload begun = uploads.get(label);
        Optional<Later> later = cartridges.visit(label, cartridge -> {
            if (begun != null && cartridge.follows(begun.draft().snapshot())) {
                List<Position> unchanged =
                        cartridge.unchangedSince(begun.draft().snapshot());
                return begun.draft().survives(unchanged)
                        ? Optional.empty()
                        : Optional.of(new Later(cartridge.durableSnapshot(), unchanged, begun.draft(), null));
            }
            State base = survey.base(label, cartridge.holding(), contents).orElse(null);
            Snapshot now = cartridge.durableSnapshot();
            return Optional.of(
                    new Later(now, base == null ? List.of() : cartridge.unchangedSince(base.snapshot()), null, base));
        });
        if (later.isEmpty()) {
            return requireNonNull(begun);
        }
        Upload upload = new Upload(draftOf(label, later.get()), seen);
        uploads.put(label, upload);
        return upload;
    }

    private Draft draftOf(String label, Later later) throws IOException {
        Draft begun = later.begun();
        State base = later.base();
        if (begun != null) {
            begun.moveTo(later.snapshot(), later.unchanged());
            return begun;
        } else if (base == null) {
            return new Draft(lease, environment, later.snapshot(), List.of());
        }
        Draft draft = new Draft(lease, environment, base.snapshot(), base.partitions());
        repairs.move(label, draft, base.number(), later.snapshot(), later.unchanged());
        return draft;
    }

    private @Nullable Stretch read(String label, Draft draft, int partition, Position from) throws IOException {
        Snapshot aim = draft.snapshot();
        Stretch stretch = cartridges
                .visit(
                        label,
                        cartridge -> cartridge.follows(aim) && draft.survives(cartridge.unchangedSince(aim))
                                ? Optional.of(cartridge.finished(
                                        partition, from, draft.limit(partition, from), environment.segmentBytes()))
                                : Optional.<Stretch>empty())
                .orElse(null);
        String loss = stretch == null ? null : stretch.loss();
        if (loss != null && !loss.equals(Fetcher.GIVEN_UP) && !repairs.maySalvage(label)) {
            throw new IOException(loss
                    + "; put it back, or give those blocks up with tapeloop vault sync --salvage --resend " + label);
        }
        return stretch;
    }

    /** The receipt comes before the commit, so that whichever state the catalog has after a crash, the folder has too. */
    private boolean keepReceipt(String label, State state, Contents contents) throws IOException {
        return cartridges.visit(label, cartridge -> {
            if (!cartridge.follows(state.snapshot())) {
                return false;
            }
            survey.receiptKept(label);
            int slot = survey.receipts(cartridge.holding()).spareSlot(contents.cartridge(label));
            cartridge.keep(new Receipt(
                    slot,
                    state.snapshot().sequence(),
                    state.receiptText(lease.repository().vault())));
            return true;
        });
    }

    private void confirm(String label, Backlog.Mark seen) {
        uploads.remove(label);
        survey.confirmed(label);
        // Before the backlog, so that a writer who finds that empty also finds all that can be evicted.
        cache.offer(
                label,
                requireNonNull(catalog.contents())
                        .cartridge(label)
                        .map(CartridgeEntry::state)
                        .orElse(0L));
        backlog.confirm(label, seen);
    }
}

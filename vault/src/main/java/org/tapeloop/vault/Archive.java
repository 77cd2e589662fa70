package org.tapeloop.vault;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;
import org.tapeloop.tape.cartridge.CartridgeStore;
import org.tapeloop.tape.cartridge.Copies;
import org.tapeloop.tape.cartridge.Holding;
import org.tapeloop.tape.cartridge.Position;
import org.tapeloop.tape.cartridge.Snapshot;
import org.tapeloop.tape.cartridge.Stretch;
import org.tapeloop.text.Causes;
import org.tapeloop.vault.format.CartridgeEntry;
import org.tapeloop.vault.format.Commit;
import org.tapeloop.vault.format.Head;
import org.tapeloop.vault.format.Ref;
import org.tapeloop.vault.format.Repository;
import org.tapeloop.vault.format.State;
import org.tapeloop.vault.store.VaultException;
import org.tapeloop.vault.store.VaultException.Problem;

/** A vault as it is now or was at some time, for reading. It needs no lease, so its library may be running. */
public final class Archive implements AutoCloseable {
    /** So many cartridges' folders are synced together. */
    private static final int BATCH = 256;

    /** So many states are fetched side by side. */
    private static final int AT_ONCE = 16;

    private final Repository repository;
    private final Environment environment;
    private final Head head;
    private final boolean headIsLost;
    private final Contents contents;
    private final Fetcher fetcher;

    private Archive(
            Repository repository, Environment environment, Head head, boolean headIsLost, @Nullable Instant time)
            throws IOException {
        this.repository = repository;
        this.environment = environment;
        this.head = head;
        this.headIsLost = headIsLost;
        repository.expect(head.vault());
        contents = new History(repository).asOf(head, time);
        fetcher = new Fetcher(repository, environment);
    }

    /** Without a time, it is the newest state. */
    public static Archive open(Repository repository, Environment environment, @Nullable Instant time)
            throws IOException {
        History history = new History(repository);
        Head stored = history.checkedHead().head();
        Head head = stored != null ? stored : history.rebuildHead();
        if (head == null) {
            throw new VaultException(Problem.REFUSED, repository.store(), "does not exist, or is empty");
        }
        return new Archive(repository, environment, head, stored == null, time);
    }

    /**
     * Takes the vault over, and makes its state at that time, or its newest, the present one. What came after that time
     * stays in the history.
     */
    public static Archive takeOver(Lease lease, Environment environment, @Nullable Instant time) throws IOException {
        // The old writer is not disturbed for a restore that cannot work.
        open(lease.repository(), environment, time).close();
        lease.acquire();
        Archive archive = new Archive(lease.repository(), environment, lease.head(), false, time);
        // Even if nothing changes, so that no commit which the old writer may still store has the highest number.
        Catalog catalog = new Catalog(lease, environment);
        catalog.startOver(archive.contents.entries());
        catalog.commit(Map.of());
        return archive;
    }

    public Head head() {
        return head;
    }

    public Contents contents() {
        return contents;
    }

    /** The status of a vault whose library is not running. {@code labels} are those of the cartridges to compare with it. */
    public VaultStatus status(@Nullable CartridgeStore cartridges, Collection<String> labels) throws IOException {
        List<VaultStatus.Unsafe> unsafe = new ArrayList<>();
        for (String label : labels) {
            try {
                Holding holding = requireNonNull(cartridges).holding(label);
                Receipts receipts = new Receipts(head.vault(), holding);
                if (!contents.has(label, holding, receipts)) {
                    Optional<State> copied = receipts.confirmedBy(contents.cartridge(label));
                    unsafe.add(new VaultStatus.Unsafe(
                            label,
                            holding.snapshot().isNew()
                                    ? 0
                                    : cartridges.visit(label, cartridge -> Survey.bytesSince(copied, cartridge)),
                            0,
                            null));
                }
            } catch (IOException e) {
                unsafe.add(new VaultStatus.Unsafe(label, 0, 0, Causes.withPath(e)));
            }
        }
        VaultStatus.Summary summary = contents.summary(
                head, new History(repository).timeOf(head.oldest()).orElse(contents.time()));
        return new VaultStatus(
                repository.store().toString(),
                summary,
                headIsLost ? lostHead() : null,
                false,
                contents.missingObjects().orElse(0),
                unsafe.stream().mapToLong(VaultStatus.Unsafe::bytes).sum(),
                0,
                0,
                unsafe);
    }

    /**
     * Gives every cartridge a folder, with none of its records.
     *
     * @return for each cartridge whose state is lost, a line that says so
     */
    public List<String> makeFolders(CartridgeStore cartridges) throws IOException {
        List<String> losses = new ArrayList<>();
        List<String> labels = contents.labels();
        Copies copies = cartridges.copies();
        Deque<CompletableFuture<State>> fetching = new ArrayDeque<>();
        for (int done = 0; done < labels.size(); done++) {
            while (fetching.size() < AT_ONCE && done + fetching.size() < labels.size()) {
                String ahead = labels.get(done + fetching.size());
                fetching.add(environment.start(() -> state(ahead)));
            }
            try {
                State state = Environment.finish(fetching.remove());
                copies.addHollow(
                        labels.get(done),
                        state.snapshot(),
                        state.number() == 0 ? null : state.receiptText(head.vault()));
            } catch (VaultException e) {
                losses.add("Cartridge " + labels.get(done) + " is left out, since " + e.describeLoss());
            }
            if (done % BATCH == BATCH - 1) {
                copies.finish();
            }
        }
        copies.finish();
        return losses;
    }

    /** Makes a cartridge with all its records, which then needs no vault. */
    public void download(String label, CartridgeStore cartridges, String newLabel, Damage.Listener listener)
            throws IOException {
        State state = state(label);
        Copies copies = cartridges.copies();
        copies.addWhole(newLabel, state.snapshot(), (partition, from) -> next(label, state, partition, from, listener));
        copies.finish();
    }

    /** Checks the head, and both copies of each commit that the catalog is made of. */
    public List<Damage> verifyCatalog() throws IOException {
        List<String> losses = new ArrayList<>(headIsLost ? List.of(lostHead()) : List.of());
        for (Commit commit = requireNonNull(contents.last()); ; commit = repository.commit(commit.parent())) {
            losses.addAll(repository.lostCopies(commit.number()));
            if (commit.isFull()) {
                return losses.stream().map(loss -> Damage.ofWhole("", loss)).toList();
            }
        }
    }

    private String lostHead() {
        return "the vault " + repository.store()
                + " has lost its head, or has an old one; sync --force or restore --force rebuilds it";
    }

    /** Fetches and checks every object of a cartridge. {@code progress} hears of the bytes of records that each had. */
    public List<Damage> verify(String label, LongConsumer progress) throws IOException {
        State state;
        try {
            state = state(label);
        } catch (VaultException e) {
            return List.of(Damage.ofWhole(label, e.describeLoss()));
        }
        List<Damage> found = new ArrayList<>();
        Consumer<String> lostCopy = loss -> found.add(Damage.ofWhole(label, loss + "; its other copy is sound"));
        if (state.number() != 0) {
            repository.lostCopies(state).forEach(lostCopy);
        }
        for (int number = 0; number < state.partitions().size(); number++) {
            verifyPages(Position.BEGINNING, state.partitions().get(number), lostCopy);
            for (Position at = Position.BEGINNING;
                    at.objects() < state.snapshot().ends().get(number).objects(); ) {
                try (Stretch stretch = next(label, state, number, at, found::add)) {
                    progress.accept(stretch.to().offset() - at.offset());
                    at = stretch.to();
                }
            }
        }
        return found;
    }

    /** Finds the pages that have lost one of their two copies, which a read does not notice. */
    private void verifyPages(Position start, List<Ref> refs, Consumer<String> lostCopy) throws IOException {
        Position from = start;
        for (Ref ref : refs) {
            if (ref.level() > 0) {
                try {
                    List<Ref> inside = repository.page(from, ref);
                    repository.lostCopies(from, ref).forEach(lostCopy);
                    verifyPages(from, inside, lostCopy);
                } catch (VaultException e) {
                    e.requireLoss(); // reading its blocks reports that
                }
            }
            from = ref.end();
        }
    }

    /** A blank cartridge's has the number 0. */
    State state(String label) throws IOException {
        CartridgeEntry entry = contents.cartridge(label)
                .orElseThrow(() -> new VaultException(Problem.UNFIT, repository.store(), "has no cartridge " + label));
        Snapshot blank = entry.blank();
        return blank == null
                ? repository.state(entry.state())
                : new State(0, blank, Collections.nCopies(blank.ends().size(), List.of()));
    }

    /** The stretch of a cartridge's state that starts there. */
    Stretch next(String label, State state, int partition, Position from, Damage.Listener listener) throws IOException {
        Stretch stretch = fetcher.fetch(state.partitions().get(partition), from.objects(), true);
        if (stretch.loss() != null) {
            listener.found(new Damage(
                    label,
                    partition,
                    from.objects(),
                    stretch.to().objects() - from.objects(),
                    stretch.loss(),
                    Fetcher.GIVEN_UP.equals(stretch.loss())));
        }
        return stretch;
    }

    @Override
    public void close() {
        fetcher.tidy(true);
    }
}

package org.tapeloop.vault;

import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.tapeloop.tape.cartridge.CartridgeStore;
import org.tapeloop.tape.cartridge.Copies;
import org.tapeloop.tape.cartridge.Holding;
import org.tapeloop.text.Causes;
import org.tapeloop.vault.format.CartridgeEntry;
import org.tapeloop.vault.format.Commit;
import org.tapeloop.vault.format.State;
import org.tapeloop.vault.store.VaultException;

/**
 * A library's vault, while the library writes to it. One thread calls {@link #round} again and again; drives' workers
 * call the methods of the backing, and anybody may ask for a sync or the status.
 */
public final class Vault extends MissingRanges {
    /** How often an idle library asks whether the vault is still there, and still its own. */
    private static final Duration CHECK_EVERY = Duration.ofSeconds(60);

    private static final Logger LOG = LoggerFactory.getLogger(Vault.class);

    private final CartridgeStore cartridges;
    private final Lease lease;
    private final Environment environment;
    private final Catalog catalog;
    private final Backlog backlog;
    private final Cache cache;
    private final Uploader uploader;
    private final Sweeper sweeper;
    private final AtomicLong failedRounds = new AtomicLong();

    private volatile @Nullable String problem;
    private Instant checked;

    /** Becomes the backing of the cartridges, none of which may be open yet. */
    public Vault(CartridgeStore cartridges, Inventory.Source library, Lease lease, Environment environment) {
        super(lease.repository(), environment);
        this.cartridges = cartridges;
        this.lease = lease;
        this.environment = environment;
        catalog = new Catalog(lease, environment);
        backlog = new Backlog(environment.clock());
        cache = new Cache(cartridges, lease, catalog, backlog, environment);
        uploader = new Uploader(cartridges, library, lease, catalog, backlog, cache, environment);
        sweeper = new Sweeper(lease, catalog, uploader, environment);
        checked = environment.clock().instant();
        cartridges.backWith(this);
    }

    @Override
    public void changed(String label, long sequence) {
        backlog.changed(label, sequence);
    }

    @Override
    public void makeRoom(Finisher writer) throws IOException {
        cache.makeRoom(writer);
    }

    /** Uploads, evicts and collects what is due. It returns whether the next round should follow at once. */
    public boolean round() {
        Instant start = environment.clock().instant();
        boolean more = false;
        String failure = null;
        try {
            sweeper.prepare();
            more = uploader.round();
            if (problem != null || !checked.plus(CHECK_EVERY).isAfter(start)) {
                lease.check();
                checked = start;
            }
            cache.setVaultGone(false);
            sweeper.collectIfDue(start);
        } catch (IOException e) {
            if (e instanceof VaultException refusal && refusal.problem() == VaultException.Problem.GONE) {
                cache.setVaultGone(true);
            }
            failure = Causes.withPath(e);
            failedRounds.incrementAndGet();
        }
        report(failure);
        cache.afterRound(start, failure != null);
        fetcher.tidy(false);
        return more && failure == null;
    }

    /** Logs a failure when it begins and when it ends. */
    void report(@Nullable String failure) {
        if (failure != null && (problem == null || (lease.isLost() && !failure.equals(problem)))) {
            LOG.warn("Nothing goes to the vault for now: {}", failure);
        } else if (failure == null && problem != null) {
            LOG.info("The vault {} works again", lease.repository().store());
        }
        problem = failure;
    }

    /** Returns the ticket that {@link VaultStatus#safeThrough} will reach once all that hosts have synced is safe. */
    public long requestSync() {
        sweeper.urge();
        return uploader.requestSync();
    }

    /**
     * Before the first round: has these cartridges sent whole. With {@code salvage}, records that neither the disk nor the
     * store has are given up.
     */
    public void resend(Collection<String> labels, boolean salvage) {
        uploader.resend(labels, salvage);
    }

    public VaultStatus status() {
        Instant now = environment.clock().instant();
        long safeThrough = backlog.safeThrough();
        List<VaultStatus.Unsafe> unsafe = new ArrayList<>();
        backlog.items()
                .forEach((label, item) -> unsafe.add(new VaultStatus.Unsafe(
                        label,
                        item.bytes(),
                        Math.max(0, Duration.between(item.oldest().time(), now).toSeconds()),
                        item.problem())));
        Contents contents = catalog.contents();
        return new VaultStatus(
                lease.repository().store().toString(),
                contents == null ? null : contents.summary(lease.head(), catalog.oldest()),
                problem,
                lease.isLost(),
                sweeper.missingObjects(),
                unsafe.stream().mapToLong(VaultStatus.Unsafe::bytes).sum(),
                unsafe.stream().mapToLong(VaultStatus.Unsafe::ageSeconds).max().orElse(0),
                safeThrough,
                unsafe.stream()
                        .filter(each -> !each.label().equals(Backlog.LIBRARY))
                        .toList());
    }

    public VaultStatus.Whereabouts whereIs(String label) throws IOException {
        Holding holding = cartridges.holding(label);
        Contents contents = catalog.contents();
        long used = holding.snapshot().facts().usedBytes();
        Backlog.Item item = backlog.item(label);
        boolean safe = item == null
                && !lease.isLost()
                && !cache.isVaultGone()
                && contents != null
                && contents.cartridge(label)
                        .filter(entry -> entry.hasManifestOf(holding.snapshot()))
                        .isPresent();
        return new VaultStatus.Whereabouts(
                label, used, used - holding.missingBytes(), item == null ? 0 : item.bytes(), safe);
    }

    public boolean isFailing() {
        return problem != null;
    }

    public long failedRounds() {
        return failedRounds.get();
    }

    /**
     * Puts a cartridge of another vault into this one, segment by segment, and gives it a folder with none of its records.
     * No round may be running.
     */
    public void copyFrom(Archive source, String label, String newLabel, Damage.Listener listener) throws IOException {
        State original = source.state(label);
        if (CartridgeEntry.needsNoState(original.snapshot())) {
            source.download(label, cartridges, newLabel, listener);
            return;
        }
        catalog.open();
        Draft draft = new Draft(lease, environment, original.snapshot(), List.of());
        draft.upload((partition, from) -> source.next(label, original, partition, from, listener), Long.MAX_VALUE);
        State copy = draft.finish().orElseThrow();
        Copies copies = cartridges.copies();
        copies.addHollow(
                newLabel, copy.snapshot(), copy.receiptText(lease.repository().vault()));
        catalog.commit(Map.of(
                Commit.CARTRIDGE + newLabel,
                CartridgeEntry.of(copy.number(), copy.snapshot()).encode()));
        copies.finish();
    }

    /** The library is stopping, so its drives write what they have without waiting for room. */
    public void stopWaiting() {
        cache.stopWaiting();
    }

    /** After the last round: says in the vault that this library has stopped, if it can. */
    public void release() {
        forgetSegments();
        lease.release();
    }
}

package org.tapeloop.vault;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.tapeloop.tape.cartridge.Backing;
import org.tapeloop.tape.cartridge.CartridgeException;
import org.tapeloop.tape.cartridge.CartridgeStore;
import org.tapeloop.tape.cartridge.DiskSpace;
import org.tapeloop.tape.cartridge.Ranges;
import org.tapeloop.text.Causes;
import org.tapeloop.vault.format.State;

/**
 * Keeps the cartridges within their disk by evicting what the vault has confirmed, the longest unchanged first. A writer
 * that finds nothing to evict waits for the upload. When that does not help, the disk ends as it would without a vault.
 */
final class Cache {
    /** How long one batch of writes waits for room, and how long the vault may fail before writers stop waiting. */
    static final Duration PATIENCE = Duration.ofSeconds(30);

    /** The room, in early warning margins, below which writers wait, and that which is kept free ahead of them. */
    private static final int WRITERS_MARGINS = 2;

    private static final int IDLE_MARGINS = 4;

    private static final Logger LOG = LoggerFactory.getLogger(Cache.class);

    private final CartridgeStore cartridges;
    private final DiskSpace space;
    private final Lease lease;
    private final Catalog catalog;
    private final Backlog backlog;
    private final Environment environment;

    /** A cartridge that has something to evict, and its confirmed state, whose number gives its age. */
    private record Offer(long state, String label) {
        static final Comparator<Offer> OLDEST_FIRST =
                Comparator.comparingLong(Offer::state).thenComparing(Offer::label);
    }

    private final Map<String, Offer> offered = new HashMap<>();

    /** The offers of cartridges that have more than their labels on the disk, and of those that have only those left. */
    private final NavigableSet<Offer> full = new TreeSet<>(Offer.OLDEST_FIRST);

    private final NavigableSet<Offer> labelsOnly = new TreeSet<>(Offer.OLDEST_FIRST);

    private volatile @Nullable Instant failingSince;
    private volatile boolean outwaited;
    private volatile boolean stopping;
    private volatile boolean vaultGone;
    private volatile @Nullable String lastFailure;

    Cache(CartridgeStore cartridges, Lease lease, Catalog catalog, Backlog backlog, Environment environment) {
        this.cartridges = cartridges;
        this.lease = lease;
        this.catalog = catalog;
        this.backlog = backlog;
        this.environment = environment;
        space = cartridges.space();
    }

    /** The catalog has this state of the cartridge now; 0 if it has none with data. */
    synchronized void offer(String label, long state) {
        Offer offer = new Offer(state, label);
        Offer old = state == 0 ? offered.remove(label) : offered.put(label, offer);
        if (old != null) {
            full.remove(old);
            labelsOnly.remove(old);
        }
        if (state != 0) {
            full.add(offer);
        }
    }

    /** After each round of uploads, which began then. */
    void afterRound(Instant start, boolean failed) {
        failingSince = failed ? requireNonNullElse(failingSince, start) : null;
        evict(full, IDLE_MARGINS);
        if (!backlog.hasWork() && space.shortfall(WRITERS_MARGINS) > space.claimedBytes()) {
            evict(labelsOnly, WRITERS_MARGINS);
        }
        reconsider();
    }

    /** While the vault is gone, nothing is evicted, since the disk may have the only copy. */
    void setVaultGone(boolean gone) {
        vaultGone = gone;
    }

    boolean isVaultGone() {
        return vaultGone;
    }

    /** The library is stopping, and its drives must not wait any longer. */
    void stopWaiting() {
        stopping = true;
    }

    void makeRoom(Backing.Finisher writer) throws IOException {
        Instant deadline = environment.clock().instant().plus(PATIENCE);
        while (space.shortfall(WRITERS_MARGINS) > 0) {
            // Asked first, so that what is confirmed meanwhile is not overlooked.
            boolean uploading = backlog.hasWork();
            evict(full, WRITERS_MARGINS + 1);
            if (space.shortfall(WRITERS_MARGINS) == 0 || !isWorking()) {
                break;
            }
            writer.sync();
            if (!uploading && !backlog.hasWork()) {
                if (space.shortfall(WRITERS_MARGINS) > space.claimedBytes()) {
                    evict(labelsOnly, WRITERS_MARGINS);
                }
                break;
            } else if (environment.clock().instant().isAfter(deadline)) {
                outwaited = true;
                break;
            }
            environment.waits().forUpload();
        }
        reconsider();
    }

    private boolean isWorking() {
        Instant since = failingSince;
        return !stopping
                && !lease.isLost()
                && (since == null
                        || since.plus(PATIENCE).isAfter(environment.clock().instant()));
    }

    /** Tells the drives whether they may count on room being made. */
    private void reconsider() {
        boolean overfull = space.shortfall(1) > space.claimedBytes();
        if (!overfull && space.shortfall(WRITERS_MARGINS) <= space.claimedBytes()) {
            outwaited = false;
        }
        space.setElastic(isWorking() && !outwaited && (!overfull || backlog.hasWork() || hasOffers()));
    }

    private synchronized boolean hasOffers() {
        return lastFailure == null && !(full.isEmpty() && labelsOnly.isEmpty());
    }

    private void evict(NavigableSet<Offer> from, int margins) {
        Offer next = after(from, new Offer(0, ""));
        while (next != null && space.shortfall(margins) > 0 && lease.isHeld() && !vaultGone) {
            long keptBytes = from == labelsOnly ? 0 : environment.labelBytes();
            String label = next.label();
            // At least a margin, since each eviction syncs the manifests.
            long wanted = Math.max(space.shortfall(margins), space.marginBytes());
            try {
                if (cartridges.visit(label, cartridge -> evict(cartridge, wanted, keptBytes)) < wanted) {
                    exhausted(from, next);
                }
                lastFailure = null;
            } catch (CartridgeException e) {
                if (e.problem() != CartridgeException.Problem.IN_USE) {
                    exhausted(from, next); // its next load or upload says what is wrong with it
                }
            } catch (IOException e) {
                if (lastFailure == null) {
                    LOG.warn("Cartridge {} cannot be evicted: {}", label, Causes.withPath(e));
                }
                lastFailure = Causes.withPath(e);
            }
            next = after(from, next);
        }
    }

    private long evict(Ranges cartridge, long wantedBytes, long keptBytes) throws IOException {
        Optional<State> confirmed = new Receipts(lease.repository().vault(), cartridge.holding())
                .confirmedBy(requireNonNull(catalog.contents()).cartridge(cartridge.label()));
        return confirmed.isEmpty() ? 0 : cartridge.evict(confirmed.get().snapshot(), wantedBytes, keptBytes);
    }

    private synchronized @Nullable Offer after(NavigableSet<Offer> in, Offer offer) {
        return in.higher(offer);
    }

    private synchronized void exhausted(NavigableSet<Offer> from, Offer offer) {
        if (from.remove(offer) && from == full) {
            labelsOnly.add(offer);
        }
    }
}

package org.tapeloop.vault;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.time.Duration;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.UnaryOperator;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.tapeloop.text.Causes;
import org.tapeloop.vault.format.Head;
import org.tapeloop.vault.format.Kind;
import org.tapeloop.vault.format.Repository;
import org.tapeloop.vault.store.VaultException;
import org.tapeloop.vault.store.VaultException.Problem;

/**
 * The right to write to a vault, which is to be the writer that its {@link Head} names. It rests on conditional writes
 * alone, and on no clock. A writer that has been replaced can still add objects, but only under the numbers of its own
 * term, and nothing will ever point to them.
 */
public final class Lease {
    public static final Duration DEFAULT_RETENTION = Duration.ofDays(7);

    private static final int TRIES = 3;

    private static final Logger LOG = LoggerFactory.getLogger(Lease.class);

    /** Whom the vault may be taken from. */
    public enum Claim {
        /** Only this data folder's own earlier run. */
        OWN,
        /** Also a writer that has stopped cleanly. */
        IF_STOPPED,
        /** Anybody. A head that is lost is rebuilt from the commits. */
        FORCE
    }

    /**
     * Who asks.
     *
     * @param retention null leaves the vault's as it is
     */
    public record Applicant(
            String host,
            String folder,
            Claim claim,
            @Nullable Duration retention) {}

    private final Repository repository;
    private final Applicant applicant;
    private final Membership.Keeper keeper;
    private final RandomGenerator random;
    private final AtomicLong nextNumber = new AtomicLong();

    private Membership membership;
    private volatile @Nullable Head head;

    /** Why it is lost, if it is. */
    private volatile @Nullable String loss;

    private @Nullable String version;

    /** A write whose outcome is unknown. It is repeated until that is known, before anything else is written. */
    private @Nullable Head unsettled;

    /** A folder that is new to every vault has no membership yet. */
    public Lease(
            Repository repository,
            Applicant applicant,
            @Nullable Membership known,
            Membership.Keeper keeper,
            RandomGenerator random) {
        this.repository = repository;
        this.applicant = applicant;
        this.keeper = keeper;
        this.random = random;
        membership = known != null ? known : new Membership(newId(), newId(), 0, 0, false);
        repository.expect(membership.vault());
    }

    Repository repository() {
        return repository;
    }

    /** Whether it has been acquired, and is not known to be lost. */
    boolean isHeld() {
        return head != null && loss == null;
    }

    boolean isLost() {
        return loss != null;
    }

    boolean isForced() {
        return applicant.claim() == Claim.FORCE;
    }

    /** As last written. The lease must have been acquired. */
    Head head() {
        return requireNonNull(head);
    }

    /** Begins a new term, unless this has one. That also voids whatever an earlier run still has on its way to the head. */
    public synchronized void acquire() throws IOException {
        requireNotTaken();
        for (int tries = 0; head == null; tries++) {
            if (tries == TRIES) {
                throw new VaultException(
                        Problem.UNAVAILABLE, repository.store(), "keeps changing while it is being opened");
            }
            Repository.VersionedHead found = new History(repository).checkedHead();
            Head next = following(found.head() != null ? admit(found.head()) : inPlaceOfHead(found.version() != null));
            // First, so that the term is known to be ours even if the answer never comes.
            remember(new Membership(
                    next.vault(),
                    membership.writer(),
                    next.writer().term(),
                    Math.max(next.commit(), membership.commit()),
                    membership.established()));
            String written = repository.replaceHead(next, found.version());
            if (written != null) {
                requireConditions(next);
                if (!membership.established()) {
                    remember(membership.asEstablished());
                }
                repository.expect(next.vault());
                nextNumber.set(Kind.firstOfTerm(membership.term()));
                version = written;
                head = next;
            }
        }
    }

    /** What the first head follows from, in a vault whose head is missing or {@code damaged}. */
    private Head inPlaceOfHead(boolean damaged) throws IOException {
        if (membership.established() && !isForced()) {
            throw new VaultException(
                    Problem.GONE,
                    repository.store(),
                    "is empty, or its head is lost or an old one; mount it, or mend it with tapeloop vault sync --force");
        }
        Head rebuilt = new History(repository).rebuildHead();
        if (rebuilt != null && isForced()) {
            return admit(rebuilt);
        } else if (rebuilt != null || (damaged && !membership.established())) {
            // Numbers would start again, and the new writer would overwrite and delete what is there.
            throw new VaultException(
                    Problem.UNFIT,
                    repository.store(),
                    applicant.claim() == Claim.IF_STOPPED
                            ? "has lost its head, or has an old one; restore with --force, which rebuilds it"
                            : "has objects but has lost its head; use another place, or run tapeloop vault restore --force");
        }
        return new Head(membership.vault(), 0, writer(0), 0, 0, DEFAULT_RETENTION);
    }

    private Head admit(Head found) throws VaultException {
        Head.Writer holder = found.writer();
        if (membership.established() && !found.vault().equals(membership.vault())) {
            throw new VaultException(
                    Problem.UNFIT, repository.store(), "is that of another library, " + holder.describe());
        }
        boolean own = holder.id().equals(membership.writer())
                && holder.term() <= membership.term()
                && (!holder.running() || holder.folder().equals(applicant.folder()));
        boolean admitted = switch (applicant.claim()) {
            case OWN -> own;
            case IF_STOPPED -> own || !holder.running();
            case FORCE -> true;
        };
        if (own && found.commit() > membership.commit() && applicant.claim() == Claim.OWN) {
            // Its older cartridges would replace the vault's, and those that it lacks would be deleted.
            throw lose(
                    "has later changes than this data folder, which is an old copy; run tapeloop vault restore into a"
                            + " new folder, or give those changes up with tapeloop vault sync --force");
        } else if (admitted) {
            return found;
        } else if (applicant.claim() == Claim.IF_STOPPED) {
            throw new VaultException(
                    Problem.TAKEN,
                    repository.store(),
                    "is held by the library in " + holder.describe()
                            + ", which runs or has crashed; stop it, or take over with --force");
        } else if (membership.established()) {
            throw lose(holder);
        }
        throw new VaultException(
                Problem.TAKEN,
                repository.store(),
                "belongs to the library in " + holder.describe()
                        + "; use another prefix, or run tapeloop vault restore");
    }

    private Head following(Head found) {
        return new Head(
                found.vault(),
                random.nextLong(),
                writer(Math.max(found.writer().term(), membership.term()) + 1),
                found.commit(),
                found.oldest(),
                requireNonNullElse(applicant.retention(), found.retention()));
    }

    /** A store that ignored the conditions would let two libraries write. The same head again does no harm there. */
    private void requireConditions(Head written) throws IOException {
        if (repository.replaceHead(written, null) != null
                || repository.replaceHead(written, "\"00000000000000000000000000000000\"") != null) {
            throw new VaultException(
                    Problem.UNFIT, repository.store(), "is on a server that ignores If-Match or If-None-Match");
        }
    }

    /** A number that no object has had. */
    long newNumber() throws VaultException {
        long number = nextNumber.incrementAndGet();
        if ((int) number < 0) {
            throw new VaultException(
                    Problem.UNFIT, repository.store(), "has no numbers left for this run; start the library again");
        }
        return number;
    }

    /** Every number that is given out from now on is higher. */
    long lastNumber() {
        return nextNumber.get();
    }

    /** If this throws, the change may still take effect, and {@link #settle} finds out. */
    synchronized void change(UnaryOperator<Head> change) throws IOException {
        settle();
        Head next = change.apply(head()).withNonce(random.nextLong());
        if (next.commit() > membership.commit()) {
            remember(membership.withCommit(next.commit()));
        }
        unsettled = next;
        settle();
    }

    /** Finishes a change whose outcome is unknown, if there is one. */
    synchronized void settle() throws IOException {
        requireNotTaken();
        Head next = unsettled;
        if (next == null) {
            return;
        }
        String written = repository.replaceHead(next, version);
        if (written == null) {
            // An earlier try of the same write may have arrived, although its answer did not.
            Repository.VersionedHead found = requireOwnHead();
            if (!next.equals(found.head())) {
                version = found.version(); // a store may give the same head another, as when it is copied in place
                throw new VaultException(Problem.UNAVAILABLE, repository.store(), "has refused a conditional write");
            }
            written = found.version();
        }
        version = written;
        head = next;
        unsettled = null;
    }

    /** Throws unless the vault has the head that this wrote last. */
    synchronized void check() throws IOException {
        settle();
        version = requireOwnHead().version();
    }

    /** Says, if it can, that this library has stopped, so that a restore needs no force. */
    public void release() {
        try {
            if (isHeld()) {
                Head.Writer was = head().writer();
                change(old -> old.with(new Head.Writer(was.id(), was.term(), false, was.host(), was.folder())));
            }
        } catch (IOException e) {
            LOG.warn("A restore will need --force, since {}", Causes.withPath(e));
        }
    }

    private Repository.VersionedHead requireOwnHead() throws IOException {
        Repository.VersionedHead found = repository.head();
        if (found.head() == null) {
            throw new VaultException(
                    Problem.GONE,
                    repository.store(),
                    "has lost its head; mount it, or stop the library and run tapeloop vault sync --force");
        } else if (!found.head().equals(head) && !found.head().equals(unsettled)) {
            throw lose(found.head().writer());
        }
        return found;
    }

    private VaultException lose(Head.Writer successor) {
        return lose("has been taken over by the library in " + successor.describe()
                + "; to take it back, stop this one and run tapeloop vault sync --force");
    }

    private VaultException lose(String cause) {
        loss = cause;
        return taken();
    }

    private void requireNotTaken() throws VaultException {
        if (loss != null) {
            throw taken();
        }
    }

    private VaultException taken() {
        return new VaultException(Problem.TAKEN, repository.store(), requireNonNull(loss));
    }

    private Head.Writer writer(int term) {
        return new Head.Writer(membership.writer(), term, true, applicant.host(), applicant.folder());
    }

    private void remember(Membership next) throws IOException {
        keeper.keep(next);
        membership = next;
    }

    private UUID newId() {
        return new UUID(random.nextLong(), random.nextLong());
    }
}

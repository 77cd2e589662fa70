package org.tapeloop.vault;

import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.time.Instant;
import java.util.Arrays;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;
import org.tapeloop.vault.format.Commit;
import org.tapeloop.vault.format.Head;
import org.tapeloop.vault.format.Kind;
import org.tapeloop.vault.format.Repository;
import org.tapeloop.vault.store.VaultException;
import org.tapeloop.vault.store.VaultException.Problem;

/**
 * One search through a vault's commits. It follows each commit to its parent. Where a commit or the head is lost, it lists
 * the commits and goes on by their numbers, which grow with time.
 */
final class History {
    /** Writers may have begun terms and made no commit. A rebuilt head skips more terms than there can have been. */
    private static final int SKIPPED_TERMS = 1 << 20;

    /** With a wrong key no commit can be read, and that must not take a request for each. */
    private static final int COMMITS_TRIED = 100;

    /**
     * The catalog that a search has found, if any.
     *
     * @param loss why a later one, which might have been the right one, could not be read
     */
    record Found(@Nullable Contents contents, @Nullable VaultException loss) {}

    private final Repository repository;
    private long @Nullable [] listed;

    History(Repository repository) {
        this.repository = repository;
    }

    /** What the vault held at a time, or with null what it holds now. No earlier state stands in for one that is lost. */
    Contents asOf(Head head, @Nullable Instant time) throws IOException {
        if (head.commit() == 0) {
            throw new VaultException(Problem.UNFIT, repository.store(), "holds no library yet");
        }
        Found found = newestWhole(head, time);
        Contents contents = found.contents();
        VaultException loss = found.loss();
        if (contents != null && (loss == null || contents.time().equals(time))) {
            return contents;
        } else if (loss == null) {
            throw new VaultException(
                    Problem.UNFIT,
                    repository.store(),
                    "goes back only to " + timeOf(head.oldest()).orElse(Instant.EPOCH));
        }
        throw loss.advising(
                contents == null
                        ? "no earlier state is whole"
                        : "--at " + contents.time() + " gives the last whole state before it");
    }

    /** The newest catalog that can be read and is not after that time. */
    Found newestWhole(Head head, @Nullable Instant time) throws IOException {
        VaultException loss = null;
        for (long number = head.commit(); number != 0 && number >= head.oldest(); ) {
            try {
                Commit commit = repository.commit(number);
                if (time == null || !commit.time().isAfter(time)) {
                    return new Found(Contents.at(repository, number), loss);
                }
                loss = null; // all that is lost so far came after that time
                boolean skipToBase = !commit.isFull()
                        && timeOf(commit.base()).filter(time::isBefore).isPresent();
                number = skipToBase ? commit.base() : commit.parent();
            } catch (VaultException e) {
                e.requireLoss();
                loss = requireNonNullElse(loss, e);
                number = listedBefore(number);
            }
        }
        return new Found(null, loss);
    }

    /**
     * The head, which counts as lost if it is an old one that somebody has put back. A writer that went on from there would
     * delete all that came after it.
     */
    Repository.VersionedHead checkedHead() throws IOException {
        Repository.VersionedHead found = repository.head();
        Head head = found.head();
        long[] numbers = head == null ? new long[0] : list();
        if (head == null || numbers.length == 0 || !provesOld(numbers[numbers.length - 1], head)) {
            return found;
        }
        Repository.VersionedHead again = repository.head(); // a running writer may have gone on during the listing
        return head.equals(again.head()) ? new Repository.VersionedHead(null, again.version()) : again;
    }

    /** A writer stores a commit only in a term that the head has had, and on a parent that the head has named. */
    private boolean provesOld(long highest, Head head) throws IOException {
        try {
            return highest > head.commit()
                    && (Kind.termOf(highest) > head.writer().term()
                            || repository.commitOfAnyVault(highest).commit().parent() > head.commit());
        } catch (VaultException e) {
            e.requireLoss();
            return false;
        }
    }

    /** Empty if that commit is lost. */
    Optional<Instant> timeOf(long commit) throws IOException {
        try {
            return Optional.of(repository.commit(commit).time());
        } catch (VaultException e) {
            e.requireLoss();
            return Optional.empty();
        }
    }

    /**
     * A head for a vault that has lost its own; null if there is no commit. The commit with the highest number is the
     * newest, or was about to become so, and then too it has only states that the library really had.
     */
    @Nullable
    Head rebuildHead() throws IOException {
        long[] numbers = list();
        VaultException loss = null;
        for (int at = numbers.length - 1; at >= Math.max(0, numbers.length - COMMITS_TRIED); at--) {
            try {
                Repository.VaultsCommit found = repository.commitOfAnyVault(numbers[at]);
                long newest = numbers[numbers.length - 1];
                int term = Math.addExact(Kind.termOf(newest), SKIPPED_TERMS);
                Head.Writer unknown = new Head.Writer(new UUID(0, 0), term, true, "an unknown machine", "a folder");
                return new Head(
                        found.vault(),
                        0,
                        unknown,
                        newest,
                        numbers[0],
                        found.commit().retention());
            } catch (VaultException e) {
                e.requireLoss();
                loss = requireNonNullElse(loss, e);
            }
        }
        if (loss != null) {
            throw loss;
        }
        return null;
    }

    /** 0 if there is none. */
    private long listedBefore(long number) throws IOException {
        long[] numbers = list();
        int at = Arrays.binarySearch(numbers, number);
        int before = (at < 0 ? -at - 1 : at) - 1;
        return before < 0 ? 0 : numbers[before];
    }

    private long[] list() throws IOException {
        if (listed == null) {
            LongStream.Builder numbers = LongStream.builder();
            repository.list(Kind.COMMIT, (name, number) -> numbers.add(number));
            listed = numbers.build().sorted().distinct().toArray();
        }
        return listed;
    }
}

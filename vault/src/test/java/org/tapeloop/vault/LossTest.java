package org.tapeloop.vault;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatNoException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.tapeloop.tape.cartridge.Partition;

/** A store that has lost or damaged objects. */
class LossTest extends OneLibrary {
    @ParameterizedTest
    @ValueSource(strings = {"missing", "flipped", "cut", "swapped"})
    void aLostSegmentCostsOnlyItsOwnBlocks(String how) throws IOException {
        List<String> written = join(blocks("one", 20), List.of("|"), blocks("two", 20));
        write(written);
        machine.sync();
        List<String> segments = List.copyOf(names("segments/"));
        byte[] second = store.objects.get(segments.get(1));
        store.objects.compute(segments.get(1), (name, bytes) -> switch (how) {
            case "flipped" ->
                ByteBuffer.wrap(second.clone()).put(50, (byte) ~second[50]).array();
            case "cut" -> Arrays.copyOf(second, 60);
            case "swapped" -> store.objects.get(segments.get(2));
            default -> null;
        });

        Machine cold = restored(null);
        List<String> expected = new ArrayList<>(written);
        IntStream.range(4, 8).forEach(block -> expected.set(block, Tapes.UNREADABLE));
        assertThat(readAll(cold)).isEqualTo(expected);
        Partition tape = cold.load(A).partition(0);
        assertThat(tape.behindFilemark(1).objects()).isEqualTo(21);
        assertThatThrownBy(() -> tape.erase(6)).hasMessageContaining("cannot be cut at object 6");
        try (Archive archive = world.inspect(null)) {
            assertThat(archive.verify(A, bytes -> {})).singleElement().satisfies(damage -> {
                assertThat(List.of(damage.firstObject(), damage.objects())).containsExactly(4L, 4L);
                assertThat(damage.cause()).contains(segments.get(1));
            });
        }
    }

    @Test
    void nothingIsEvictedWhileTheVaultIsEmpty() throws IOException {
        write(blocks("only", 200));
        assertThat(machine.sync()).isTrue();
        Map<String, byte[]> objects = new TreeMap<>(store.objects);
        store.objects.clear();
        machine.cartridges.limit(40_000, Set.of(A));
        assertThat(machine.sync()).isFalse();
        store.faults = 1000;
        machine.round();
        assertThat(machine.cartridges.holding(A).missingBytes()).isZero();

        store.faults = 0;
        store.objects.putAll(objects);
        assertThat(machine.sync()).isTrue();
        assertThat(machine.cartridges.holding(A).missingBytes()).isPositive();
    }

    @Test
    void aVaultThatHasLostItsHeadIsNotStartedAnewButCanBeFilledAgain() throws IOException {
        write(blocks("only", 20));
        machine.sync();
        machine = restored(null);
        store.objects.remove("head");
        Machine other = newMachine("other");
        other.start(Lease.Claim.OWN);
        assertThatThrownBy(other.lease::acquire).hasMessageContaining("has lost its head");
        assertThat(machine.sync()).isFalse();

        machine.start(Lease.Claim.FORCE);
        assertThat(machine.sync()).isTrue();
        live(Duration.ofDays(2));
        assertThat(readAll(restored(null))).isEqualTo(blocks("only", 20));
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aLostHeadIsRebuiltWithItsHistoryAndRetention(boolean damaged) throws IOException {
        write(blocks("early", 9));
        machine.sync();
        Instant early = world.now;
        world.pass(Duration.ofHours(1));
        tape().erase(0);
        write(blocks("late", 9));
        machine.sync();
        world.retention = Duration.ofDays(30);
        machine.start(Lease.Claim.OWN);
        machine.sync();
        world.retention = null;
        store.objects.compute("head", (name, bytes) -> damaged ? Arrays.copyOf(bytes, 50) : null);

        try (Archive archive = world.inspect(null)) {
            assertThat(archive.verify(A, bytes -> {})).isEmpty();
            assertThat(archive.verifyCatalog())
                    .singleElement()
                    .extracting(Damage::cause)
                    .asString()
                    .contains("has lost its head");
        }
        assertThatThrownBy(() -> newMachine("gentle").restore(Lease.Claim.IF_STOPPED, null))
                .hasMessageContaining("restore with --force");

        Machine old = machine;
        machine = restored(null);
        assertThat(readAll(machine)).isEqualTo(blocks("late", 9));
        assertThat(old.sync()).isFalse();
        assertThat(old.vault.status().takenOver()).isTrue();
        live(Duration.ofDays(20));
        assertThat(readAll(restored(early))).isEqualTo(blocks("early", 9));
    }

    @Test
    void aRebuiltHeadDoesNotNameACommitOfAWriterThatHadBeenReplaced() throws IOException {
        commitBlocks(1);
        write(blocks("unconfirmed", 1));
        store.observer = (client, key) -> {
            if (key.startsWith("commits/")) {
                store.observer = (next, name) -> {};
                assertThatNoException().isThrownBy(() -> restored(null));
            }
        };
        assertThat(machine.sync()).isFalse();
        store.objects.remove("head");
        assertThat(readAll(restored(null))).isEqualTo(blocks("step", 1));
    }

    @Test
    void aRebuiltHeadReusesNoTermThatLeftNoCommit() throws IOException {
        commitBlocks(1);
        for (int starts = 0; starts < 5; starts++) {
            machine.start(Lease.Claim.OWN);
            machine.sync();
        }
        assertThat(names("commits/")).hasSize(1);
        store.objects.remove("head");
        Machine next = newMachine("next");
        next.restore(Lease.Claim.FORCE, null);
        assertThat(next.membership.term()).isGreaterThan(machine.membership.term());
    }

    @Test
    void anyOneCopyOfACommitMayBeLost() throws IOException {
        for (int number = 0; number < 3; number++) {
            write(blocks("step" + number, 1));
            machine.sync();
        }
        for (String name : join(List.copyOf(names("commits/")), List.copyOf(names("mirrors/commits/")))) {
            byte[] bytes = store.objects.remove(name);
            try (Archive archive = world.inspect(null)) {
                assertThat(archive.contents().cartridge(A).orElseThrow().usedBytes())
                        .isEqualTo(tape().end().offset());
                assertThat(archive.verifyCatalog())
                        .singleElement()
                        .extracting(Damage::cause)
                        .asString()
                        .contains(name);
            }
            store.objects.put(name, bytes);
        }
    }

    @Test
    void anIdleLibraryReplacesItsOnlyCommit() throws IOException {
        write(blocks("idle", 5));
        machine.sync();
        live(Duration.ofDays(10));
        assertThat(names("commits/")).hasSize(1);
        loseCommit(0);

        live(Duration.ofDays(1));
        assertThat(readAll(restored(null))).isEqualTo(blocks("idle", 5));
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3})
    void noEarlierStatePassesForOneWhoseCommitIsLost(int lost) throws IOException {
        List<Instant> times = commitBlocks(4);
        loseCommit(lost);

        for (Instant time : Arrays.asList(null, times.get(lost), times.get(lost).plusSeconds(1))) {
            assertThatThrownBy(() -> restored(time))
                    .hasMessageContaining("--at " + times.get(lost - 1) + " gives the last whole state");
        }
        assertThat(machine.sync())
                .as("the library, which a refused restore has left alone")
                .isTrue();
        assertThat(readAll(restored(times.get(lost - 1)))).isEqualTo(blocks("step", lost));
        assertThat(readAll(restored(null))).isEqualTo(blocks("step", lost));
    }

    @Test
    void aLostCommitDoesNotHideTheStatesBeforeIt() throws IOException {
        List<Instant> times = commitBlocks(12);
        loseCommit(5);
        assertThat(readAll(restored(times.get(2).plusSeconds(1)))).isEqualTo(blocks("step", 3));
        assertThat(readAll(restored(times.get(11).plusSeconds(1)))).isEqualTo(blocks("step", 12));
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 2})
    void aLibraryGoesOnByForceFromALostCommit(int lost) throws IOException {
        commitBlocks(3);
        machine.unload(A);
        loseCommit(lost);
        machine.start(Lease.Claim.OWN);
        assertThat(machine.sync()).isFalse();
        assertThat(machine.vault.status().problem()).contains("has lost its object commits/", "sync --force");

        machine.start(Lease.Claim.FORCE);
        assertThat(machine.sync()).isTrue();
        live(Duration.ofDays(10));
        assertThat(names("commits/")).hasSize(1);
        assertThat(readAll(restored(null))).isEqualTo(blocks("step", 3));
    }

    @ParameterizedTest
    @ValueSource(strings = {"pages/", "states/"})
    void soMayOneCopyOfAPageOrAStateWhichIsThenPutBack(String kind) throws IOException {
        write(blocks("kept", 200));
        machine.sync();
        Set<String> lost = names(kind);
        store.objects.keySet().removeAll(lost);

        live(Duration.ofHours(1));
        store.objects.keySet().removeAll(names("mirrors/" + kind));
        assertThat(names(kind)).isEqualTo(lost);
        assertThat(readAll(restored(null))).isEqualTo(blocks("kept", 200));
    }

    @ParameterizedTest
    @CsvSource({"pages/, false", "mirrors/pages/, true", "states/, true", "mirrors/states/, false"})
    void verifyNamesEachCopyThatIsLostWhileTheOtherIsSound(String folder, boolean damaged) throws IOException {
        write(blocks("kept", 200));
        machine.sync();
        Set<String> lost = names(folder);
        lost.forEach(name -> store.objects.compute(name, (key, bytes) -> damaged ? Arrays.copyOf(bytes, 60) : null));
        try (Archive archive = world.inspect(null)) {
            List<Damage> found = archive.verify(A, bytes -> {});
            assertThat(found).isNotEmpty().hasSameSizeAs(lost).allMatch(damage -> damage.objects() == 0);
            for (String name : lost) {
                assertThat(found).anyMatch(damage -> damage.cause().contains(" " + name));
            }
        }

        store.objects.keySet().removeAll(lost);
        live(Duration.ofHours(1));
        try (Archive archive = world.inspect(null)) {
            assertThat(archive.verify(A, bytes -> {})).isEmpty();
        }
    }

    @ParameterizedTest
    @CsvSource({"segments/, 1, false", "segments/, 1, true", "pages/, 3, false", "states/, 0, false"})
    void whatTheStoreLosesAndTheDiskStillHasIsSentAgainBeforeItIsEvicted(String kind, int segments, boolean restart)
            throws IOException {
        world.roundBytes = 1000;
        machine.start(Lease.Claim.OWN);
        write(blocks("kept", 200));
        machine.sync();
        machine.unload(A);
        lose(List.copyOf(names(kind)).get(names(kind).size() / 10));
        Set<String> before = names("segments/");
        live(Duration.ofHours(2));
        assertThat(machine.vault.status().unsafe()).hasSize(1);

        if (restart) {
            machine.start(Lease.Claim.OWN);
        }
        machine.cartridges.limit(20_000, Set.of(A));
        assertThat(machine.sync()).isTrue();
        assertThat(machine.cartridges.holding(A).missingBytes()).isGreaterThan(25_000);
        assertThat(names("segments/")).containsAll(before).hasSize(before.size() + segments);
        live(Duration.ofHours(2));
        assertThat(machine.vault.status().missingObjects()).isZero();
        assertThat(readAll(restored(null))).isEqualTo(blocks("kept", 200));
    }

    @Test
    void aRepairKeepsNoSegmentThatTheHostHasOverwritten() throws IOException {
        write(blocks("old", 40));
        machine.sync();
        lose(List.copyOf(names("segments/")).get(1));
        live(Duration.ofHours(2));
        tape().erase(22);
        write(blocks("new", 18));
        assertThat(machine.sync()).isTrue();
        assertThat(readAll(restored(null))).isEqualTo(join(blocks("old", 22), blocks("new", 18)));
    }

    @Test
    void aLossIsFoundInAStoreThatRefusesDeletionsAndForgottenOnceItIsPutBack() throws IOException {
        commitBlocks(3);
        machine = restored(null);
        store.refusesDeletions = true;
        live(Duration.ofDays(10));
        String name = store.objects.ceilingKey("segments/");
        byte[] bytes = store.objects.remove(name);
        live(Duration.ofHours(26));
        assertThat(machine.vault.status().missingObjects()).isOne();
        machine.start(Lease.Claim.OWN);
        machine.sync();
        assertThat(machine.vault.status().missingObjects()).isOne();

        store.objects.put(name, bytes);
        machine.sync();
        machine.collect();
        machine.round();
        assertThat(machine.vault.status().missingObjects()).isZero();
    }

    @Test
    void anEvictedLossIsCountedAndDoesNotHoldUpTheRest() throws IOException {
        List<String> expected = new ArrayList<>(blocks("old", 8));
        write(expected);
        machine.sync();
        machine = restored(null);
        write(blocks("new", 8));
        machine.sync();
        List<String> segments = List.copyOf(names("segments/"));
        lose(segments.get(0));
        lose(segments.get(2));
        live(Duration.ofHours(3));

        assertThat(machine.vault.status().missingObjects()).isOne();
        assertThat(machine.sync()).isTrue();
        IntStream.range(0, 4).forEach(block -> expected.set(block, Tapes.UNREADABLE));
        assertThat(readAll(restored(null))).isEqualTo(join(expected, blocks("new", 8)));
    }

    @Test
    void nothingIsDeletedWhileAStateThatTheHistoryNeedsIsLost() throws IOException {
        write(blocks("kept", 20));
        machine.sync();
        machine = restored(null);
        machine.disk.delete(A);
        lose(store.objects.ceilingKey("states/"));
        Set<String> segments = names("segments/");
        live(Duration.ofDays(10));
        assertThat(names("segments/")).isEqualTo(segments);
        assertThat(machine.vault.status().missingObjects()).isOne();
    }

    @Test
    void aCartridgeThatIsResentKeepsItsRecordsUntilThatIsDone() throws IOException {
        write(blocks("kept", 200));
        machine.sync();
        machine.unload(A);
        store.objects.put(store.objects.ceilingKey("segments/"), new byte[100]);

        world.limitBytes = 20_000;
        world.roundBytes = 1000;
        machine.start(Lease.Claim.OWN);
        machine.vault.resend(List.of(A), false);
        machine.round();
        assertThat(machine.cartridges.holding(A).missingBytes()).isZero();
        assertThat(machine.sync()).isTrue();
        assertThat(readAll(restored(null))).isEqualTo(blocks("kept", 200));
    }

    @Test
    void anEmptiedVaultGetsAPartlyEvictedCartridgeOnlyAsASalvage() throws IOException {
        write(blocks("part", 200));
        machine.cartridges.limit(40_000, Set.of(A));
        machine.sync();
        machine.unload(A);
        store.objects.clear();

        machine.start(Lease.Claim.FORCE);
        assertThat(machine.sync()).isFalse();
        assertThat(machine.vault.status().unsafe().get(0).problem()).contains("sync --salvage --resend A");
        assertThat(names("segments/")).as("the label, which is sent once").hasSize(1);
        List<String> left = readAll(machine);
        assertThat(left)
                .contains(Tapes.UNREADABLE)
                .startsWith(blocks("part", 1).get(0))
                .endsWith(blocks("part", 200).get(199));

        machine.start(Lease.Claim.OWN);
        machine.vault.resend(List.of(A), true);
        assertThat(machine.sync()).isTrue();
        live(Duration.ofDays(1));
        assertThat(machine.vault.status().missingObjects()).isZero();
        try (Archive archive = world.inspect(null)) {
            assertThat(archive.verify(A, bytes -> {})).isNotEmpty().allMatch(Damage::givenUp);
        }
        assertThat(readAll(restored(null))).isEqualTo(left);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void anOldHeadThatIsPutBackDoesNotCostWhatCameAfterIt(boolean restarted) throws IOException {
        commitBlocks(1);
        byte[] old = store.objects.get("head");
        List<String> expected = new ArrayList<>(blocks("step", 1));
        if (restarted) {
            machine.start(Lease.Claim.OWN);
        }
        for (String block : blocks("later", restarted ? 1 : 2)) {
            write(List.of(block));
            expected.add(block);
            machine.sync();
        }
        store.objects.put("head", old);

        assertThatThrownBy(() -> newMachine("gentle").restore(Lease.Claim.IF_STOPPED, null))
                .hasMessageContaining("has an old one");
        machine.start(Lease.Claim.OWN);
        assertThatThrownBy(machine.lease::acquire).hasMessageContaining("its head is lost or an old one");
        assertThat(readAll(restored(null))).isEqualTo(expected);
    }

    @ParameterizedTest
    @CsvSource({"0, false", "1, false", "3, false", "0, true", "3, true"})
    void aSalvagedCopyHasAllButTheLostBlocks(int segment, boolean intoAVault) throws IOException {
        List<String> expected = new ArrayList<>(blocks("some", 16));
        write(expected);
        machine.sync();
        store.objects.remove(List.copyOf(names("segments/")).get(segment));
        IntStream.range(4 * segment, 4 * segment + 4).forEach(block -> expected.set(block, Tapes.UNREADABLE));

        List<Damage> damage = new ArrayList<>();
        try (Archive archive = world.inspect(null)) {
            assertThatThrownBy(() -> archive.download(A, machine.cartridges, "B", Damage::requireGivenUp))
                    .hasMessageContaining("--salvage");
            assertThat(machine.disk.exists("B.copy.new")).isFalse();
            if (intoAVault) {
                machine.vault.copyFrom(archive, A, "B", damage::add);
            } else {
                archive.download(A, machine.cartridges, "B", damage::add);
            }
        }
        assertThat(damage).map(Damage::firstObject).containsExactly(4L * segment);
        Tapes.append(machine.load("B").partition(0), List.of("more"));
        machine.unload("B");
        assertThat(Tapes.readAll(machine.load("B"))).containsExactly(join(expected, List.of("more")));
    }

    /** Makes that many commits, a minute apart and each with one more block, and returns their times. */
    private List<Instant> commitBlocks(int count) throws IOException {
        List<Instant> times = new ArrayList<>();
        for (String block : blocks("step", count)) {
            write(List.of(block));
            machine.sync();
            times.add(world.now);
            world.pass(Duration.ofMinutes(1));
        }
        assertThat(names("commits/")).hasSize(count);
        return times;
    }

    private void lose(String name) {
        store.objects.remove(name);
        store.objects.remove("mirrors/" + name);
    }

    private void loseCommit(int index) {
        lose(List.copyOf(names("commits/")).get(index));
    }
}

package org.tapeloop.vault;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatNoException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.tapeloop.tape.cartridge.Cartridge;
import org.tapeloop.tape.cartridge.CartridgeSpec;
import org.tapeloop.tape.cartridge.CartridgeStore;
import org.tapeloop.tape.cartridge.DiskSpace;
import org.tapeloop.tape.cartridge.Partition;
import org.tapeloop.vault.format.VaultKey;
import org.tapeloop.vault.store.VaultException;

/** Uploads, eviction, reads and history. */
class VaultTest extends OneLibrary {
    @Test
    void onlyWhatIsSyncedAndNewIsSent() throws IOException {
        write(blocks("old", 40));
        assertThat(machine.sync()).isTrue();
        Set<String> first = names("segments/");

        Tapes.append(tape(), blocks("new", 2));
        assertThat(machine.sync()).isTrue();
        assertThat(names("segments/")).isEqualTo(first);

        tape().erase(38);
        write(blocks("newer", 2));
        assertThat(machine.sync()).isTrue();
        assertThat(names("segments/")).containsAll(first).hasSize(first.size() + 1);
        assertThat(readAll(restored(null))).isEqualTo(join(blocks("old", 38), blocks("newer", 2)));
    }

    @Test
    void anIdleLibraryOfBlankCartridgesHasOneCommitAndAsksOnceAMinute() throws IOException {
        for (int number = 0; number < 200; number++) {
            machine.create("TL" + number);
        }
        assertThat(machine.sync()).isTrue();
        assertThat(store.objects).hasSize(3); // with its mirror and the head

        long before = store.requests;
        for (int rounds = 0; rounds < 24; rounds++) {
            world.pass(Duration.ofSeconds(5));
            machine.round();
        }
        assertThat(store.requests - before).isEqualTo(2);
    }

    @Test
    void aRestoreAndALoadFetchNoSegmentAndSpacingFetchesOne() throws IOException {
        write(join(blocks("one", 300), List.of("|"), blocks("two", 300), List.of("|")));
        assertThat(machine.sync()).isTrue();
        List<String> fetched = new ArrayList<>();
        store.observer = (client, key) -> fetched.add(key);

        Partition tape = restored(null).load(A).partition(0);
        assertThat(tape.end().objects()).isEqualTo(602);
        assertThat(fetched).noneMatch(key -> key.startsWith("segments/") || key.startsWith("pages/"));

        assertThat(tape.behindFilemark(1).objects()).isEqualTo(301);
        assertThat(fetched).filteredOn(key -> key.startsWith("segments/")).hasSizeLessThanOrEqualTo(1);
        Tapes.read(tape, 301, 1);
        assertThat(fetched).filteredOn(key -> key.startsWith("segments/")).hasSizeBetween(5, 6);
        // The 150 segments are in pages, so a cartridge's own state stays small.
        assertThat(machines.get(1).disk.state("A/vault.a").size()).isLessThan(700);
    }

    @Test
    void aCartridgeLargerThanTheCacheSlowsItsWriterAndKeepsItsLabel() throws IOException {
        long limit = 40_000;
        machine.cartridges.limit(limit, Set.of(A));
        machine.round();
        List<String> written = blocks("big", 1500);
        for (int at = 0; at < written.size(); at += 10) {
            Tapes.append(tape(), written.subList(at, at + 10));
            assertThat(machine.cartridges.space().status().usedBytes()).isLessThan(limit);
            assertThat(machine.cartridges.space().status().state()).isEqualTo(DiskSpace.State.OK);
        }
        assertThat(readAll(machine)).isEqualTo(written);

        machine.forget();
        store.faults = 1000;
        assertThat(Tapes.read(tape(), 0, 1)).containsExactly(written.get(0));
    }

    @Test
    void whileTheVaultIsDownWritersGoOnUntilTheDiskEndsAndNothingIsEvicted() throws IOException {
        machine.cartridges.limit(40_000, Set.of(A));
        machine.round();
        store.faults = 1000;
        int count = 0;
        for (; machine.cartridges.space().status().state() == DiskSpace.State.OK; count += 5) {
            write(blocks("down", count + 5).subList(count, count + 5));
        }
        assertThat(machine.cartridges.space().status().usedBytes()).isBetween(37_000L, 40_000L);
        assertThat(machine.cartridges.holding(A).missingBytes()).isZero();
        assertThat(machine.sync()).isFalse();
        VaultStatus status = machine.vault.status();
        assertThat(status.problem()).contains("failed or timed out");
        assertThat(status.backlogBytes()).isEqualTo(tape().end().offset());
        assertThat(status.backlogAgeSeconds()).isGreaterThanOrEqualTo(Cache.PATIENCE.toSeconds());

        store.faults = 0;
        assertThat(machine.sync()).isTrue();
        assertThat(machine.cartridges.space().status().state()).isEqualTo(DiskSpace.State.OK);
        assertThat(readAll(machine)).isEqualTo(blocks("down", count));
    }

    @Test
    void aReadOfEvictedDataWaitsWithinItsBoundAndWorksAgainLater() throws IOException {
        write(blocks("far", 20));
        machine.sync();
        Machine cold = restored(null);
        store.faults = 1000;
        Instant start = world.now;
        assertThatThrownBy(() -> readAll(cold)).isInstanceOf(VaultException.class);
        assertThat(Duration.between(start, world.now)).isEqualTo(Fetcher.PATIENCE);
        store.faults = 0;
        assertThat(readAll(cold)).isEqualTo(blocks("far", 20));
    }

    @Test
    void aWipedLibraryCanBeRestoredUntilTheRetentionTimeIsOver() throws IOException {
        write(blocks("precious", 30));
        machine.sync();
        Instant before = world.now;
        world.pass(Duration.ofHours(1));
        machine.unload(A);
        machine.disk.delete(A);
        machine.place(A, null);
        assertThat(machine.sync()).isTrue();

        live(Duration.ofDays(7).minusHours(1));
        try (Archive then = world.inspect(before);
                Archive now = world.inspect(null)) {
            assertThat(then.verify(A, bytes -> {})).isEmpty();
            assertThat(now.contents().labels()).isEmpty();
        }
        live(Duration.ofDays(2));
        assertThat(store.objects.keySet())
                .map(name -> name.split("/", -1)[0])
                .containsExactly("commits", "head", "mirrors");
        assertThatThrownBy(() -> world.inspect(before)).hasMessageContaining("goes back only to");
    }

    @Test
    void aRestoreToAnEarlierTimeKeepsWhatCameAfter() throws IOException {
        write(blocks("early", 9));
        machine.sync();
        Instant early = world.now;
        world.pass(Duration.ofHours(1));
        tape().erase(0);
        write(blocks("late", 9));
        machine.sync();
        Instant late = world.now;
        world.pass(Duration.ofHours(1));

        assertThat(readAll(restored(early))).isEqualTo(blocks("early", 9));
        assertThat(readAll(restored(null))).isEqualTo(blocks("early", 9));
        assertThat(readAll(restored(late))).isEqualTo(blocks("late", 9));
    }

    @Test
    void aFolderThatHasOnlyGoneMissingStaysInTheVault() throws IOException {
        write(blocks("kept", 5));
        machine.sync();
        machine.unload(A);
        machine.disk.delete(A);
        assertThat(machine.sync()).isFalse();
        assertThat(machine.vault.status().unsafe())
                .singleElement()
                .extracting(VaultStatus.Unsafe::problem)
                .asString()
                .contains("has no folder");
        assertThat(readAll(restored(null))).isEqualTo(blocks("kept", 5));
    }

    @Test
    void olderFilesCopiedOverACartridgeAreNotTakenForTheVaultsCopy() throws IOException {
        write(blocks("base", 5));
        machine.unload(A);
        Map<String, byte[]> old = Tapes.files(machine.disk, A);
        write(blocks("aaaa", 9));
        machine.sync();
        machine.unload(A);

        // The same epoch, sequence and end, with other data.
        Tapes.put(machine.disk, A, old);
        write(blocks("bbbb", 9));
        machine.sync();
        assertThat(readAll(restored(null))).isEqualTo(join(blocks("base", 5), blocks("bbbb", 9)));
    }

    @Test
    void aTapeThatIsOverwrittenDuringItsUploadDoesNotArriveMixed() throws IOException {
        write(blocks("aaaa", 40));
        store.observer = (client, key) -> {
            if (key.startsWith("segments/")) {
                store.observer = (next, name) -> {};
                assertThatNoException().isThrownBy(() -> {
                    tape().erase(0);
                    write(blocks("bbbb", 40));
                });
            }
        };
        machine.round();
        try (Archive archive = world.inspect(null)) {
            assertThat(archive.contents().labels()).isEmpty();
        }
        assertThat(machine.sync()).isTrue();
        assertThat(readAll(restored(null))).isEqualTo(blocks("bbbb", 40));
    }

    @Test
    void aPartitionThatAFormatDroppedAndBroughtBackIsSentAgain() throws IOException {
        Cartridge cartridge = machine.load(A);
        for (String text : List.of("aaaa", "bbbb")) {
            cartridge.format(List.of(1L << 20));
            cartridge.format(List.of(1L << 20, 1L << 20));
            Tapes.append(cartridge.partition(1), blocks(text, 9));
            cartridge.partition(1).sync();
            machine.sync();
        }
        assertThat(Tapes.readAll(restored(null).load(A))).containsExactly(List.of(), blocks("bbbb", 9));
    }

    @Test
    void withAKeyNothingLeavesInTheClearAndAnotherKeyIsNamed() throws IOException {
        world.key = VaultKey.parse("01".repeat(32));
        machine.start(Lease.Claim.OWN);
        String secret = HexFormat.of().toHexDigits(0x5EC2E7_1234_ABCDL);
        write(List.of(secret));
        machine.sync();
        assertThat(store.objects.values())
                .map(bytes -> new String(bytes, StandardCharsets.ISO_8859_1))
                .noneMatch(text -> text.contains(secret)
                        || text.contains("first")
                        || text.contains("LTO-4")
                        || text.contains("(\u00B5/\u00FD"));
        assertThat(readAll(restored(null))).containsExactly(secret);

        world.key = VaultKey.parse("02".repeat(32));
        assertThatThrownBy(() -> world.inspect(null)).hasMessage("the vault simulated was encrypted with another key");
        world.key = null;
        assertThatThrownBy(() -> world.inspect(null)).hasMessage("the vault simulated is encrypted; give its key file");
    }

    @Test
    void aCartridgeWithHolesIsRefusedWithoutItsVaultAndNotSalvaged() throws IOException {
        write(blocks("far", 20));
        machine.sync();
        Machine cold = restored(null);
        CartridgeStore plain = new CartridgeStore(cold.disk, allocator, world.random);
        assertThatThrownBy(() -> plain.open(A))
                .hasMessageContaining("has data in a vault that this library does not use");
        assertThat(Tapes.files(cold.disk, A).get("manifest.a")[35])
                .as("its flags")
                .isEqualTo((byte) 4);

        CartridgeSpec spec = new CartridgeSpec(A, "LTO-4", 1000);
        Tapes.put(cold.disk, A, Map.of("0.records", new byte[10]));
        assertThatThrownBy(() -> plain.salvage(spec)).hasMessageContaining("has a copy in a vault");
        cold.disk.delete("A/manifest.a");
        assertThatThrownBy(() -> plain.salvage(spec)).hasMessageContaining("has a copy in a vault");
    }

    @Test
    void aDamagedIndexIsRebuiltAroundTheHole() throws IOException {
        write(blocks("big", 200));
        machine.cartridges.limit(40_000, Set.of(A));
        machine.sync();
        machine.unload(A);
        assertThat(machine.cartridges.holding(A).missingBytes()).isBetween(1L, 20_000L);
        Tapes.put(machine.disk, A, Map.of("0.index", new byte[0]));
        assertThat(readAll(machine)).isEqualTo(blocks("big", 200));
    }

    @Test
    void anEndWhoseSyncFailedIsDurableOnceALoadHasKeptIt() throws IOException {
        write(blocks("synced", 2));
        Tapes.append(tape(), blocks("failed", 2));
        machine.disk.failOnceAfter(0);
        machine.disk.stopAfter(1); // before the end can be dropped
        assertThatThrownBy(tape()::sync).hasMessage("Input/output error");
        machine.disk.restartProcess();
        machine.start(Lease.Claim.OWN);
        assertThat(tape().synced().objects()).isEqualTo(4);

        machine.disk.powerCycle();
        machine.start(Lease.Claim.OWN);
        assertThat(readAll(machine)).isEqualTo(join(blocks("synced", 2), blocks("failed", 2)));
    }

    @Test
    void anUnsyncedEndThatALoadFailedToSyncDoesNotComeBack() throws IOException {
        write(blocks("synced", 2));
        Tapes.append(tape(), blocks("unsynced", 2));
        machine.disk.restartProcess();
        machine.start(Lease.Claim.OWN);
        machine.disk.failOnceAfter(2); // the index and the tail are written, and then the records are synced
        machine.load(A);
        machine.unload(A);
        write(blocks("later", 1));
        machine.disk.powerCycle();
        machine.start(Lease.Claim.OWN);
        assertThat(readAll(machine)).isEqualTo(join(blocks("synced", 2), blocks("later", 1)));
    }

    @Test
    void aRelabelledCartridgeIsNeverOutOfTheVaultAndIsNotSentAgain() throws IOException {
        write(blocks("moved", 30));
        machine.sync();
        Set<String> segments = names("segments/");
        world.roundBytes = 1000;
        machine = restored(null);
        machine.disk.rename(A, "B");
        machine.place(A, null);
        machine.place("B", "shelf");

        List<List<String>> catalogs = new ArrayList<>();
        store.onChange = (client, key) -> assertThatNoException().isThrownBy(() -> {
            try (Archive archive = world.inspect(null)) {
                catalogs.add(archive.contents().labels());
            }
        });
        assertThat(machine.sync()).isTrue();
        assertThat(catalogs).doesNotContain(List.of()).endsWith(List.of("B"));
        assertThat(names("segments/")).isEqualTo(segments);

        live(Duration.ofDays(10));
        assertThat(Tapes.readAll(restored(null).load("B"))).containsExactly(blocks("moved", 30));
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aFolderThatTheLibraryHasNotTakenInKeepsItsEvictedRecords(boolean copied) throws IOException {
        write(blocks("stray", 30));
        machine.sync();
        machine = restored(null);
        if (copied) {
            Tapes.put(machine.disk, "B", Tapes.files(machine.disk, A));
            tape().erase(0);
        } else {
            machine.disk.rename(A, "B");
            machine.place(A, null);
        }
        live(Duration.ofDays(10));
        assertThat(Tapes.readAll(restored(null).load("B"))).containsExactly(blocks("stray", 30));
    }

    @Test
    void aCopiedFolderSharesItsSegmentsAndBothCanBeEvicted() throws IOException {
        write(blocks("twin", 200));
        machine.sync();
        machine.unload(A);
        Set<String> segments = names("segments/");
        Tapes.put(machine.disk, "B", Tapes.files(machine.disk, A));
        machine.place("B", "shelf");
        assertThat(machine.sync()).isTrue();
        assertThat(names("segments/")).isEqualTo(segments);

        machine.cartridges.limit(2 * DiskSpace.CARTRIDGE_BYTES + 10_000, Set.of(A, "B"));
        machine.round();
        for (String label : List.of(A, "B")) {
            assertThat(machine.cartridges.holding(label).missingBytes()).isPositive();
            assertThat(Tapes.readAll(machine.load(label))).containsExactly(blocks("twin", 200));
        }
    }

    @Test
    void aCrashBetweenAReceiptAndItsCommitSendsNothingTwiceThatWasConfirmed() throws IOException {
        write(blocks("old", 40));
        machine.sync();
        int confirmed = names("segments/").size();
        for (int crashes = 1; crashes <= 2; crashes++) {
            write(blocks("new" + crashes, 1));
            crashBeforeTheNextCommit();
        }
        assertThat(machine.sync()).isTrue();
        assertThat(names("segments/")).hasSize(confirmed + 3);
    }

    @Test
    void whatTheReceiptOfAnUnfinishedCommitNamesIsNotDeleted() throws IOException {
        world.roundBytes = 600;
        machine.start(Lease.Claim.OWN);
        write(blocks("old", 200));
        machine.sync();
        write(blocks("new", 40));
        crashBeforeTheNextCommit();

        // One round sends a part again, and begins a collection. Then the old blocks are evicted.
        world.pass(Duration.ofHours(1));
        machine.round();
        machine.collect();
        machine.cartridges.limit(30_000, Set.of(A));
        machine.round();
        assertThat(machine.cartridges.holding(A).missingBytes()).isGreaterThan(25_000);
        assertThat(readAll(machine)).isEqualTo(join(blocks("old", 200), blocks("new", 40)));
    }

    private void crashBeforeTheNextCommit() {
        store.onChange = (client, key) -> {
            if (key.startsWith("commits/")) {
                machine.kill();
            }
        };
        assertThat(machine.sync()).isFalse();
        store.onChange = (client, key) -> {};
        machine.disk.restartProcess();
        machine.start(Lease.Claim.OWN);
    }
}

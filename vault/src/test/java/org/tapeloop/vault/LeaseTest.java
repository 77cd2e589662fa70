package org.tapeloop.vault;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.netty.buffer.ByteBuf;
import java.io.IOException;
import java.util.Map;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.tapeloop.vault.format.Repository;
import org.tapeloop.vault.format.VaultKey;
import org.tapeloop.vault.store.ObjectStore;
import org.tapeloop.vault.store.VaultException;
import org.tapeloop.vault.store.VaultException.Problem;

/** One writer at a time. */
class LeaseTest extends OneLibrary {
    @Test
    void aSecondLibraryIsRefusedByNameAndTheFirstCanTakeItsVaultBack() throws IOException {
        write(blocks("first", 5));
        machine.sync();
        Machine second = newMachine("second");
        second.start(Lease.Claim.OWN);
        assertThatThrownBy(second.lease::acquire).hasMessageContaining("belongs to the library in /data on first");
        assertThatThrownBy(() -> second.restore(Lease.Claim.IF_STOPPED, null))
                .hasMessageContaining("runs or has crashed");
        assertThat(second.membership).isNull();

        second.restore(Lease.Claim.FORCE, null);
        Map<String, byte[]> taken = new TreeMap<>(store.objects);
        write(blocks("more", 5));
        assertThat(machine.sync()).isFalse();
        assertThat(machine.vault.status().problem()).contains("taken over by the library in /data on second");
        assertThat(store.objects).isEqualTo(taken);
        machine.unload(A);
        machine.start(Lease.Claim.OWN);
        assertThatThrownBy(machine.lease::acquire).hasMessageContaining("taken over");

        machine.start(Lease.Claim.FORCE);
        assertThat(machine.sync()).isTrue();
        machine.vault.release();
        Machine third = newMachine("third");
        third.restore(Lease.Claim.IF_STOPPED, null);
        third.start(Lease.Claim.OWN);
        assertThat(readAll(third)).isEqualTo(join(blocks("first", 5), blocks("more", 5)));
    }

    @Test
    void anOldCopyOfTheDataFolderIsRefused() throws IOException {
        machine.sync();
        Machine copy = newMachine("first");
        copy.membership = machine.membership;
        machine.start(Lease.Claim.OWN);
        machine.sync();
        copy.start(Lease.Claim.OWN);
        assertThatThrownBy(copy.lease::acquire).hasMessageContaining("taken over");
    }

    @Test
    void soIsACopyFromEarlierInTheSameRun() throws IOException {
        machine.sync();
        Machine snapshot = newMachine("first");
        snapshot.membership = machine.membership;
        write(blocks("since", 5));
        assertThat(machine.sync()).isTrue();

        snapshot.start(Lease.Claim.OWN);
        assertThat(snapshot.sync()).isFalse();
        assertThat(snapshot.vault.status().problem()).contains("which is an old copy");
        assertThat(readAll(restored(null))).isEqualTo(blocks("since", 5));
    }

    @Test
    void aHeadThatIsGivenAnotherVersionDuringACommitDoesNotStopTheUploads() throws IOException {
        world.key = VaultKey.parse("01".repeat(32)); // each sealing of the same head then differs
        machine.start(Lease.Claim.OWN);
        machine.sync();
        Repository other = new Repository(store.inspector(), world.key, allocator);
        store.observer = (client, key) -> {
            if (key.startsWith("commits/")) {
                assertThatCode(() -> other.replaceHead(
                                other.head().head(), other.head().version()))
                        .doesNotThrowAnyException();
            }
        };
        write(blocks("new", 5));
        assertThat(machine.sync()).isTrue();
        store.observer = (client, key) -> {};
        assertThat(readAll(restored(null))).isEqualTo(blocks("new", 5));
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aStoreThatIgnoresConditionsIsRefused(boolean movedThere) {
        if (movedThere) {
            machine.sync();
        }
        ObjectStore careless = store.new Client(false) {
            @Override
            public String replace(String key, ByteBuf bytes, String version) throws IOException {
                store.objects.remove(key);
                return super.replace(key, bytes, null);
            }
        };
        Lease lease = new Lease(
                new Repository(careless, null, allocator),
                new Lease.Applicant("host", "/data", Lease.Claim.OWN, null),
                machine.membership,
                membership -> {},
                world.random);
        assertThatThrownBy(lease::acquire)
                .isInstanceOfSatisfying(
                        VaultException.class, e -> assertThat(e.problem()).isEqualTo(Problem.UNFIT));
    }
}

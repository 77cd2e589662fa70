package org.tapeloop.vault.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.buffer.UnpooledByteBufAllocator;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FolderStoreTest {
    @TempDir
    Path folder;

    @Test
    void aMountPointWithNothingMountedTakesNoObjectAndMissesNone() throws IOException {
        Path root = folder.resolve("nas");
        ObjectStore store = new FolderStore(root, UnpooledByteBufAllocator.DEFAULT);
        ByteBuf bytes = Unpooled.wrappedBuffer(new byte[] {1});
        String version = store.replace("head", bytes, null);
        store.put("segments/a/1", bytes);
        Files.move(root, folder.resolve("away"));
        Files.createDirectory(root);

        assertThatThrownBy(() -> store.put("segments/a/2", bytes)).hasMessageContaining("is it mounted?");
        assertThatThrownBy(() -> store.replace("head", bytes, version)).hasMessageContaining("is it mounted?");
        assertThatThrownBy(() -> store.list("segments", name -> {})).hasMessageContaining("is it mounted?");
        assertThatThrownBy(() -> store.get("segments/a/1"))
                .hasMessageContaining("is it mounted?")
                .isInstanceOfSatisfying(
                        VaultException.class, e -> assertThat(e.problem()).isEqualTo(VaultException.Problem.GONE));
        assertThat(root).isEmptyDirectory();
    }

    @Test
    void onlyTheVaultsOwnFolderIsMade() {
        ObjectStore store = new FolderStore(folder.resolve("typo/tapes"), UnpooledByteBufAllocator.DEFAULT);
        assertThatThrownBy(() -> store.replace("head", Unpooled.EMPTY_BUFFER, null))
                .hasMessageContaining("there is no folder");
    }
}

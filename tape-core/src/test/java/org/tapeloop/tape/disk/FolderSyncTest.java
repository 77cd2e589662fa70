package org.tapeloop.tape.disk;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** Linux's /proc answers every sync with EINVAL, as vboxsf does for a folder. */
@EnabledOnOs(OS.LINUX)
class FolderSyncTest {
    @Test
    void aFileSystemThatCannotSyncFoldersIsNotRefused(@TempDir Path ordinary) throws IOException {
        assertThat(FolderSync.sync(ordinary)).isTrue();
        assertThat(FolderSync.sync(Path.of("/proc"))).isFalse();
        new LocalDisk(Path.of("/proc")).sync(List.of(Disk.ROOT));
    }

    @Test
    void otherFailuresStillCount(@TempDir Path ordinary) {
        assertThatThrownBy(() -> FolderSync.sync(Path.of("/proc/version"))).isInstanceOf(IOException.class);
        assertThatThrownBy(() -> FolderSync.sync(ordinary.resolve("gone"))).isInstanceOf(NoSuchFileException.class);
    }
}

package org.tapeloop.tools.interop;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.tapeloop.tools.cartridge.FcoeBareHost;
import org.tapeloop.tools.cartridge.Ledger;
import org.tapeloop.transport.Endpoint;

/** {@code kill -9} of a library that is moving and writing. {@code -Dtapeloop.kills=50} asks for more than three. */
class KillIT {
    private static final int KILLS = Integer.getInteger("tapeloop.kills", 3);

    @Test
    void losesNoSyncedBlockAndNoCartridge(@TempDir Path folder) throws Exception {
        Ledger ledger = new Ledger(1, 1 << 16);
        Random random = new Random(1);
        for (int kill = 0; kill <= KILLS; kill++) {
            try (Server server = new Server(
                            folder,
                            "--data",
                            "data",
                            "--topology",
                            "fabric",
                            "--drives",
                            "1",
                            "--cartridges",
                            "" + Ledger.CARTRIDGES);
                    FcoeBareHost host = new FcoeBareHost(Endpoint.socket(server.fcoe()))) {
                ledger.check(host);
                if (kill < KILLS) {
                    killAtWork(server, host, ledger, random);
                }
            }
        }
        assertThat(ledger.syncedChecked()).isPositive();
        System.out.println(KILLS + " kills: " + ledger);
    }

    private static void killAtWork(Server server, FcoeBareHost host, Ledger ledger, Random random) throws Exception {
        for (int turn = 0; turn < 3; turn++) {
            ledger.work(host);
        }
        AtomicBoolean killing = new AtomicBoolean();
        CompletableFuture<Boolean> endedByTheKill = CompletableFuture.supplyAsync(() -> {
            try {
                while (true) {
                    ledger.work(host);
                }
            } catch (IOException e) {
                assertThat(killing).as("failed before the kill: %s", e).isTrue();
                return true;
            }
        });
        Thread.sleep(random.nextInt(300));
        killing.set(true);
        server.kill();
        host.close();
        assertThat(endedByTheKill.get(2, TimeUnit.MINUTES)).isTrue();
    }
}

package org.tapeloop.adapter;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import io.netty.buffer.ByteBufUtil;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.OptionalInt;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.tapeloop.adapter.isp.Card;
import org.tapeloop.adapter.vfio.VirtualMachine.InterruptMode;
import org.tapeloop.appliance.Appliance;
import org.tapeloop.appliance.Topology;
import org.tapeloop.fc.frame.Wwn;
import org.tapeloop.host.HostLink;
import org.tapeloop.host.LoopHostLink;
import org.tapeloop.transport.Endpoint;

/** The whole adapter, between its real socket and a real library's. */
@EnabledOnOs(OS.LINUX)
class AdapterTest {
    private static final Card CARD = new Card(SimulatedGuest.NAME, OptionalInt.of(3), true);

    @TempDir
    Path folder;

    /** The port name on the line of {@code serve}'s banner that begins with this device. */
    static long nameOf(String device, List<String> banner) {
        String line = banner.stream()
                .filter(each -> each.strip().startsWith(device + " "))
                .findFirst()
                .orElseThrow();
        return Wwn.parse(line.strip().split(" +", -1)[1]).bits();
    }

    @Test
    void eachMachineReadsWhatTheLastOneWroteWhateverItsInterruptsAndMemory() throws Exception {
        Path socket = folder.resolve("hba");
        try (Appliance library = Appliance.builder()
                .data(folder.resolve("data"))
                .topology(Topology.PRIVATE_LOOP)
                .fibre("127.0.0.1:0")
                .http("127.0.0.1:0")
                .start()) {
            assertThat(library.awaitReady(Duration.ofMinutes(1))).isTrue();
            LoopHostLink loop = (LoopHostLink) HostLink.parse(
                    "loop:" + Endpoint.format(library.fibreAddress().orElseThrow()));
            try (Adapter adapter = Adapter.start(socket, new LoopHostLink(loop.address(), 0xE2), CARD)) {
                byte[] last = null;
                for (InterruptMode mode : InterruptMode.values()) {
                    try (SocketGuest guest = new SocketGuest(socket, mode, mode != InterruptMode.MSI)) {
                        Driver driver = new Driver(guest);
                        Driver.Target drive = SocketGuest.findLoadedDrive(
                                driver, nameOf("changer", library.describe()), nameOf("drive0", library.describe()));
                        assertThat(driver.mailbox(0x20))
                                .as("the hard loop ID and its AL_PA")
                                .startsWith(0x4000, 3, 0xE2);
                        if (last != null) {
                            assertThat(Rig.status(driver.run(Driver.transfer(drive, false, last.length))))
                                    .isEqualTo(Rig.GOOD);
                            assertThat(ByteBufUtil.getBytes(driver.memory, Driver.DATA, last.length))
                                    .isEqualTo(last);
                            driver.run(drive, "01");
                        }
                        last = Rig.block(mode.name().length(), 70_001);
                        driver.memory.setBytes(Driver.DATA, last);
                        assertThat(Rig.status(driver.run(Driver.transfer(drive, true, last.length))))
                                .isEqualTo(Rig.GOOD);
                    }
                }
            }
        }
        assertThat(socket).doesNotExist();
    }

    @Test
    void aLibraryThatIsNotThereIsNamedAndLeavesNoSocket() {
        Path socket = folder.resolve("hba");
        assertThatIOException()
                .isThrownBy(() -> Adapter.start(socket, HostLink.parse("fcoe:unix:" + folder.resolve("absent")), CARD))
                .withMessageContaining("absent");
        assertThat(socket).doesNotExist();
    }
}

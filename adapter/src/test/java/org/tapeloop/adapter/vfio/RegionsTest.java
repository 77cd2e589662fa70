package org.tapeloop.adapter.vfio;

import static org.assertj.core.api.Assertions.assertThat;
import static org.tapeloop.adapter.vfio.VirtualMachine.CONFIG;

import java.io.IOException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RegionsTest extends ServerFixture {
    @ParameterizedTest
    @CsvSource({
        "00, 56781234, 56781234",
        "08, 0C040002, 0C040002",
        "10, 00000001, FFFFFF01",
        "14, 00000004, FFFFC004",
        "18, 00000000, FFFFFFFF",
        "1C, 00000000, 00000000",
        "2C, 015CABCD, 015CABCD",
        "30, 00000000, 00000000",
        "3C, 00000100, 000001FF",
        "100, 00000000, 00000000"
    })
    void theHeaderKeepsOnlyItsWritableBits(String offset, String before, String afterOnes) throws IOException {
        int at = Integer.parseInt(offset, 16);
        assertThat("%08X".formatted(machine.read(CONFIG, at, 4))).isEqualTo(before);
        machine.write(CONFIG, at, 4, -1);
        assertThat("%08X".formatted(machine.read(CONFIG, at, 4))).isEqualTo(afterOnes);
    }

    @Test
    void theCapabilitiesDescribeTheLinkAndTheMsiXStructures() throws IOException {
        assertThat(machine.read(CONFIG, machine.capability(0x01) + 2, 2)).isEqualTo(3);
        assertThat(machine.read(CONFIG, machine.capability(0x10) + 0x12, 2)).isEqualTo(0x82);
        int msiX = machine.capability(0x11);
        assertThat(machine.read(CONFIG, msiX + 2, 2)).isEqualTo(3);
        assertThat(machine.read(CONFIG, msiX + 4, 4)).isEqualTo(0x2001);
        assertThat(machine.read(CONFIG, msiX + 8, 4)).isEqualTo(0x3001);
    }

    @Test
    void aFunctionLevelResetResetsTheDeviceAndItsConfiguration() throws IOException {
        int control = machine.capability(0x10) + 8;
        machine.write(CONFIG, control, 2, 0x2810);
        assertThat(device.resets.availablePermits()).isZero();
        machine.write(CONFIG, control, 2, 0x8000);
        assertThat(device.resets.availablePermits()).isOne();
        assertThat(machine.read(CONFIG, control, 2)).isEqualTo(0x2810);
        assertThat(machine.read(CONFIG, 4, 2)).isZero();
    }

    @Test
    void postedWritesArriveInOrderAndAligned() throws IOException {
        machine.post(0, 0xFF, 1, 0xAB);
        machine.post(1, 8, 4, 0x89ABCDEF);
        machine.post(1, 1, 4, 0x44332211);
        assertThat(machine.read(1, 0, 4)).isEqualTo(0x33221100);
        assertThat(device.writes).containsExactly("0:ff+1=ab", "1:8+4=89abcdef", "1:1+1=11", "1:2+2=3322", "1:4+1=44");
    }

    @Test
    void theDeviceSeesNoAccessToTheMsiXStructures() throws IOException {
        assertThat(machine.read(1, 0x203C, 4)).isOne();
        machine.write(1, 0x2030, 4, 0xFEE00000);
        machine.write(1, 0x3004, 4, -1);
        assertThat(machine.read(1, 0x2030, 4)).isEqualTo(0xFEE00000);
        assertThat(machine.read(1, 0x3004, 4)).isZero();
        assertThat(device.writes).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({
        "0, 253, 4",
        "1, 16384, 1",
        "1, -4, 4",
        "2, 0, 4",
        "6, 0, 4",
        "7, 4094, 4",
        "9, 0, 4",
        "-1, 0, 4",
        "1, 0, 0"
    })
    void anAccessOutsideARegionIsRefused(int region, int offset, int bytes) {
        assertRefused(22, () -> machine.read(region, offset, bytes));
        assertRefused(22, () -> machine.write(region, offset, bytes, 0));
        assertThat(device.writes).isEmpty();
    }
}

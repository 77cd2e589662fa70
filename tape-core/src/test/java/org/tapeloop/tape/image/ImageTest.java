package org.tapeloop.tape.image;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.zip.CRC32C;
import java.util.zip.DeflaterOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The compressed literals are what zlib, libbz2 and liblzo2 make of {@link #TEXT}. */
class ImageTest {
    private static final String TEXT = "Tapeloop ".repeat(20);
    private static final String ZLIB = "789c0b492c48cdc9cf2f5008193a0c00074043d1";
    private static final String BZIP2 =
            "425a6839314159265359fd3fe1ea0000139380400004002204c0002000310c0052a06984d1364d93a4f1304c27c5dc914e14243f4ff87a80";
    private static final String LZO = "06546170656c6f6f7020207b20000c656c6f6f7020546170656c6f6f7020110000";

    @ParameterizedTest
    @CsvSource({
        "SIMH, 03000000 61626300 03000000 00000000 02000000 6465 02000000",
        "AWS, 0300 0000 a000 616263 0000 0300 4000 0200 0000 a000 6465"
    })
    void readsAndWritesLiteralBytes(ImageFormat format, String image) throws IOException {
        assertThat(records(open(hex(image)))).containsExactly("abc", "", "de");
        assertThat(write(format, List.of("abc", "", "de"))).isEqualTo(hex(image));
    }

    @Test
    void simhSkipsGapsAndStopsAtTheEndOfMedium() throws IOException {
        assertThat(records(open(hex("feffffff 02000000 6465 02000000 ffff feffffff 00000000 ffffffff 1234"))))
                .containsExactly("de", "");
    }

    @Test
    void hetBlocksAreCompressedBeforeTheyAreCut() throws IOException {
        ImageReader reader = open(hex("0400 0000 8100" + ZLIB.substring(0, 8) + "1000 0400 2100" + ZLIB.substring(8)
                + "3800 1000 a200" + BZIP2));
        assertThat(records(reader)).containsExactly(TEXT, TEXT);
        assertThat(reader.format()).isEqualTo("HET");
    }

    @ParameterizedTest
    @EnumSource
    void isDetectedEvenIfItBeginsLikeTheOther(ImageFormat format) throws IOException {
        for (List<String> tape : List.of(
                List.of("\u00a0\0" + "x".repeat(78), ""),
                List.of("", "\0".repeat(64), ""),
                List.of("y".repeat(65_535), "z".repeat(65_536), "w".repeat(300_001)),
                List.of("w".repeat(300_001)))) {
            assertThat(records(open(write(format, tape)))).isEqualTo(tape);
        }
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "00000000 03000000 6162 | offset 4: the record is cut short: the file ends at offset 10",
                "02000000 6465 03000000 | offset 0: the record's length is 2 before it and 3 behind it",
                "02000000 6465 02000000 ffffff7f | offset 10: 7FFFFFFFh is no record length",
                "0100 0000 a000 61 0100 0200 a000 62 | offset 7: a header gives the chunk before it 2 bytes, and it had 1",
                "0100 0000 8000 61 0000 0100 4000 | offset 0: the block has no last chunk",
                "0100 0000 a000 61 0100 0100 a300 62 | offset 7: the flags 00A3h begin no block",
                "0200 0000 a100 6162 | offset 0: its zlib data is damaged"
            })
    void aFaultNamesItsOffset(String image, String message) {
        assertThatThrownBy(() -> records(open(hex(image))))
                .isInstanceOf(ImageException.class)
                .hasMessageStartingWith(message);
    }

    @Test
    void aBlockCannotExpandWithoutBound() throws IOException {
        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        try (OutputStream out = new DeflaterOutputStream(packed)) {
            out.write(new byte[1 << 24]);
        }
        byte[] image = write(ImageFormat.AWS, List.of(packed.toString(StandardCharsets.ISO_8859_1)));
        image[4] |= 1;
        assertThatThrownBy(() -> records(open(image))).hasMessage("offset 0: the block is longer than 16777215 bytes");
    }

    @ParameterizedTest
    @ValueSource(ints = {3, 6})
    void readsMhvtl(int version) throws IOException {
        ImageReader reader = mhvtl(mhvtlFiles(version), 0);
        assertThat(records(reader)).containsExactly(TEXT, TEXT, "", TEXT);
        assertThat(reader.markedEncrypted()).isEqualTo(1);
    }

    @ParameterizedTest
    @ValueSource(ints = {0xE3069283, 0x58E3FA20})
    void takesMhvtlsCrcWithAndWithoutItsInversions(int crc) throws IOException {
        ByteBuffer entry = ByteBuffer.allocate(512).order(ByteOrder.LITTLE_ENDIAN);
        entry.putLong(0).putInt(11).putInt(0x08).putInt(0).putInt(9).putInt(9).putInt(crc);
        byte[] data = "123456789".getBytes(StandardCharsets.US_ASCII);
        Map<String, byte[]> files = Map.of("meta", new byte[] {3, 0, 0, 0}, "indx", entry.array(), "data", data);
        assertThat(records(mhvtl(files, 0))).containsExactly("123456789");
        data[0]++;
        assertThatThrownBy(() -> records(mhvtl(files, 0))).hasMessageContaining("fails its CRC");
    }

    @Test
    void refusesMhvtlThatItWouldMisread() throws IOException {
        assertThatThrownBy(() -> mhvtl(mhvtlFiles(7), 0)).hasMessageContaining("format is 7");
        Map<String, byte[]> files = mhvtlFiles(6);
        assertThatThrownBy(() -> mhvtl(files, 1)).hasMessageContaining("no partition 1");
        byte[] data = requireNonNull(files.get("data.0"));
        data[data.length - 1]++;
        assertThatThrownBy(() -> records(mhvtl(files, 0))).hasMessage("data.0, offset 53: the block fails its CRC");
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 3})
    void refusesMhvtlWhoseIndexEndsBeforeItsData(int entries) {
        Map<String, byte[]> files = mhvtlFiles(6);
        files.put("indx.0", Arrays.copyOf(requireNonNull(files.get("indx.0")), entries * 512));
        assertThatThrownBy(() -> records(mhvtl(files, 0)))
                .hasMessageStartingWith("indx.0, offset " + entries * 512 + ": the index ends");
    }

    @ParameterizedTest
    @ValueSource(strings = {"data.1", "data.2", "indx.3"})
    void refusesMhvtlThatHasLostPartOfAPartition(String survivor) {
        Map<String, byte[]> files = mhvtlFiles(6);
        files.put(survivor, new byte[512]);
        assertThatThrownBy(() -> mhvtl(files, 0)).hasMessageContaining("files of partition 1 are missing");
    }

    @Test
    void readsMhvtlWhoseUpgradeRenamedItsFilesAndLeftItsVersion() throws IOException {
        assertThat(records(mhvtl(mhvtlFiles(5), 0))).containsExactly(TEXT, TEXT, "", TEXT);
    }

    @Test
    void anyDamageIsReadOrNamed() {
        Random random = new Random(1);
        for (int round = 0; round < 500; round++) {
            Map<String, byte[]> files = mhvtlFiles(3);
            byte[] het = hex("1400 0000 a100" + ZLIB + "3800 1400 a200" + BZIP2);
            for (byte[] file : List.of(het, requireNonNull(files.get(round % 2 == 0 ? "data" : "indx")))) {
                file[random.nextInt(Math.min(file.length, 88))] = (byte) random.nextInt();
            }
            for (Callable<ImageReader> image : List.<Callable<ImageReader>>of(() -> open(het), () -> mhvtl(files, 0))) {
                try {
                    assertThat(records(image.call())).allMatch(record -> record.length() < 1000);
                } catch (Exception e) {
                    assertThat(e).isInstanceOf(ImageException.class).hasMessageContaining("offset ");
                }
            }
        }
    }

    private static Map<String, byte[]> mhvtlFiles(int version) {
        List<byte[]> stored = List.of(hex(ZLIB), hex(LZO), new byte[0], TEXT.getBytes(StandardCharsets.US_ASCII));
        int[] flags = {0x01, 0x04 | 0x08 | 0x02, 0, 0x08};
        CRC32C crc = new CRC32C();
        crc.update(stored.get(3));
        ByteBuffer index = ByteBuffer.allocate(4 * 512).order(ByteOrder.LITTLE_ENDIAN);
        ByteArrayOutputStream data = new ByteArrayOutputStream();
        for (int number = 0; number < 4; number++) {
            int length = stored.get(number).length;
            index.position(512 * number)
                    .putLong(data.size())
                    .putInt(length == 0 ? 3 : 11)
                    .putInt(flags[number])
                    .putInt(number);
            index.putInt(length == 0 ? 0 : TEXT.length()).putInt(length).putInt(number == 0 ? 0 : (int) crc.getValue());
            data.writeBytes(stored.get(number));
        }
        String suffix = version == 3 ? "" : ".0";
        return new HashMap<>(Map.of(
                version == 3 ? "meta" : "mam",
                new byte[] {(byte) version, 0, 0, 0},
                "indx" + suffix,
                index.array(),
                "data" + suffix,
                data.toByteArray()));
    }

    private static ImageReader mhvtl(Map<String, byte[]> files, int partition) throws IOException {
        return new Mhvtl(new Mhvtl.Folder() {
                    @Override
                    public long size(String name) {
                        return files.getOrDefault(name, new byte[0]).length;
                    }

                    @Override
                    public InputStream open(String name) {
                        return new ByteArrayInputStream(requireNonNull(files.get(name)));
                    }
                })
                .partition(partition);
    }

    static byte[] write(ImageFormat format, List<String> records) throws IOException {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        ImageWriter writer = format.writer(out);
        for (String record : records) {
            writer.write(record.getBytes(StandardCharsets.ISO_8859_1));
        }
        return out.toByteArray();
    }

    static List<String> records(ImageReader reader) throws IOException {
        List<String> records = new ArrayList<>();
        for (ImageRecord record = reader.next(); record != null; record = reader.next()) {
            records.add(new String(record.data(), StandardCharsets.ISO_8859_1));
        }
        return records;
    }

    static ImageReader open(byte[] image) throws IOException {
        return new ImageFile(new ByteArrayInputStream(image), null, true);
    }

    static byte[] hex(String text) {
        return HexFormat.of().parseHex(text.replace(" ", ""));
    }
}

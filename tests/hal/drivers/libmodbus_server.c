/* Unit 5, with 27 coils, whose 27 inputs show the coils backwards. Prints its port when ready.
 * Usage: libmodbus_server tcp | libmodbus_server DEVICE */
#include <arpa/inet.h>
#include <modbus/modbus.h>
#include <stdio.h>
#include <string.h>

enum { UNIT = 5, BITS = 27 };

int main(int argc, char **argv) {
    if (argc != 2) return 2;
    int tcp = strcmp(argv[1], "tcp") == 0;
    modbus_t *link = tcp ? modbus_new_tcp("127.0.0.1", 0) : modbus_new_rtu(argv[1], 115200, 'N', 8, 1);
    modbus_mapping_t *map = modbus_mapping_new(BITS, BITS, 0, 0);
    if (!link || !map || modbus_set_slave(link, UNIT) < 0) return 1;

    if (tcp) {
        struct sockaddr_in address;
        socklen_t size = sizeof address;
        int listener = modbus_tcp_listen(link, 1);
        if (listener < 0 || getsockname(listener, (struct sockaddr *)&address, &size) < 0) return 1;
        printf("%d\n", ntohs(address.sin_port));
        fflush(stdout);
        if (modbus_tcp_accept(link, &listener) < 0) return 1;
    } else {
        if (modbus_connect(link) < 0) return 1;
        puts(argv[1]);
        fflush(stdout);
    }

    uint8_t request[MODBUS_MAX_ADU_LENGTH];
    int length;
    while ((length = modbus_receive(link, request)) >= 0) {
        if (length > 0) modbus_reply(link, request, length, map);
        for (int n = 0; n < BITS; n++) map->tab_input_bits[n] = map->tab_bits[BITS - 1 - n];
    }
    return 0;
}

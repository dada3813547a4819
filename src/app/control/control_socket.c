#include "app/control/control_socket.h"

#include "base/printable.h"
#include "files/text/user_folders.h"
#include "host/config.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>

tr_status tr_instance_check_name(const char *name, tr_error *error)
{
    char shown[TR_HOST_CLIENT_NAME_SIZE];

    if (strchr(". ", *name) || name[strlen(name) - 1] == ' ' || strpbrk(name, "/:[],") ||
        strcmp(tr_printable(name, shown, sizeof shown), name) != 0) {
        return tr_fail(
            error, TR_ERR_VALUE,
            "--name: '%s' cannot name an instance; use a word of up to %d bytes, such as "
            "guitar, with none of / : [ ] ,",
            tr_printable(name, shown, sizeof shown), TR_HOST_CLIENT_NAME_SIZE - 1);
    }
    return TR_OK;
}

/* With no XDG_RUNTIME_DIR, as under cron, it is where a login would have had it, or in the home. */
static tr_status find_folder(char path[PATH_MAX], tr_error *error)
{
    const char *const runtime = getenv("XDG_RUNTIME_DIR");
    char usual[sizeof "/run/user/4294967295"];

    snprintf(usual, sizeof usual, "/run/user/%u", (unsigned)geteuid());
    if ((runtime && *runtime == '/') || access(usual, W_OK) == 0) {
        snprintf(path, PATH_MAX, "%s/tailroom/", runtime && *runtime == '/' ? runtime : usual);
        return TR_OK;
    }
    return tr_expand_home("~/.cache/tailroom/", path, error);
}

static void close_once(int *fd)
{
    if (*fd >= 0) {
        close(*fd);
    }
    *fd = -1;
}

static tr_status open_folder(const char *path, int *fd, tr_error *error)
{
    struct stat info;

    *fd = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (*fd < 0 || fstat(*fd, &info) != 0) {
        return tr_fail(error, TR_ERR_FILE, "cannot open %s: %s", path, strerror(errno));
    }
    if (info.st_uid != geteuid() ||
        ((info.st_mode & (S_IRWXG | S_IRWXO)) && fchmod(*fd, S_IRWXU) != 0)) {
        close_once(fd);
        return tr_fail(error, TR_ERR_FILE, "%s is not yours alone", path);
    }
    return TR_OK;
}

/* Through the open folder, since an address holds only about 100 bytes. */
static struct sockaddr_un address_in(int folder_fd, const char *name)
{
    struct sockaddr_un address = {.sun_family = AF_UNIX};

    snprintf(address.sun_path, sizeof address.sun_path, "/proc/self/fd/%d/%s.sock", folder_fd,
             name);
    return address;
}

tr_status tr_control_connect(const char *name, int *fd, tr_error *error)
{
    char folder[PATH_MAX];
    int folder_fd = -1;

    *fd = -1;
    TR_TRY(find_folder(folder, error));
    TR_TRY(access(folder, F_OK) == 0 ? open_folder(folder, &folder_fd, error) : TR_OK);

    const struct sockaddr_un address = address_in(folder_fd, name);

    *fd = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
    if (*fd >= 0 && connect(*fd, (const struct sockaddr *)&address, sizeof address) != 0) {
        close_once(fd);
    }
    close_once(&folder_fd);
    return *fd >= 0
               ? TR_OK
               : tr_fail(error, TR_ERR_DEVICE,
                         "no instance named '%s' is running; start one, or give its --name", name);
}

/* The kernel drops the lock when its holder dies, so a socket without one is stale. */
tr_status tr_control_socket_open(const char *name, tr_control_socket *listener, tr_error *error)
{
    char folder[PATH_MAX];
    char lock[TR_HOST_CLIENT_NAME_SIZE + sizeof ".lock"];

    TR_TRY(find_folder(folder, error));
    TR_TRY(tr_make_folders_for(folder, error));
    TR_TRY(open_folder(folder, &listener->folder_fd, error));

    snprintf(lock, sizeof lock, "%s.lock", name);
    listener->lock_fd =
        openat(listener->folder_fd, lock, O_RDWR | O_CREAT | O_CLOEXEC, S_IRUSR | S_IWUSR);
    if (listener->lock_fd < 0 || flock(listener->lock_fd, LOCK_EX | LOCK_NB) != 0) {
        return errno == EWOULDBLOCK
                   ? tr_fail(error, TR_ERR_LIMIT, "an instance named '%s' is running already", name)
                   : tr_fail(error, TR_ERR_FILE, "cannot lock %s%s: %s", folder, lock,
                             strerror(errno));
    }

    const struct sockaddr_un *const address = &listener->address;

    listener->address = address_in(listener->folder_fd, name);
    unlink(address->sun_path);
    listener->fd = socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    if (listener->fd < 0 ||
        bind(listener->fd, (const struct sockaddr *)address, sizeof *address) != 0 ||
        listen(listener->fd, SOMAXCONN) != 0) {
        return tr_fail(error, TR_ERR_FILE, "cannot listen on %s%s.sock: %s", folder, name,
                       strerror(errno));
    }
    return TR_OK;
}

void tr_control_socket_close(tr_control_socket *listener)
{
    if (listener->fd >= 0) {
        unlink(listener->address.sun_path);
    }
    close_once(&listener->fd);
    close_once(&listener->lock_fd);
    close_once(&listener->folder_fd);
}
